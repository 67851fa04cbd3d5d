//! Every table that a command reads, in every form that people save it.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::Desk;

const GRAPH: &str = "Zoë Ng,ben\nben,007\n007,Zoë Ng\n007,dee\n";

/// A command that reads the file `t`, and that file's clean text.
const READERS: [(&str, &str); 11] = [
    ("spread t --model ic --seeds ben", "source,target,weight\nZoë Ng,ben,0.5\nben,007,0.25\n"),
    ("spread g --model ic --seeds-file t", "seed\nZoë Ng\n007\n"),
    ("spread g --model ic --seeds ben --values t", "node,value\nZoë Ng,1.5\n007,2\n"),
    ("seeds g --model ic --budget 2 --costs t", "node,cost\nZoë Ng,1.5\n007,2.5\n"),
    (
        "opinion g --norm 1 --budget 0.5 --agents t",
        "agent,opinion,resistance\nZoë Ng,0.5,0.5\nben,1,0.25\n007,0,0.5\ndee,0.75,0.5\n",
    ),
    (
        "allocate t --budget 2",
        "channel,customer,probability\nradio,Zoë Ng,0.5\ntv,Zoë Ng,0.25\ntv,ben,0.75\n",
    ),
    ("allocate edges --budget 2 --channels t", "channel,price,cap\nZoë Ng,0.5,1.5\ntv,1.5,2\n"),
    ("campaign g --budget 2 --users t", "user,price,rate\nZoë Ng,0.5,0.25\n007,1.5,0.5\n"),
    ("campaign --budget 2 --impressions t", "origin,viewer,share\nZoë Ng,ben,0.5\nben,007,0.25\n"),
    (
        "campaign --budget 2 --log t",
        "TweetID,TimeStamp,UserID,RetweetID\n1,0,Zoë Ng,-1\n2,30,ben,1\n",
    ),
    ("campaign --budget 2 --platforms t", "platform,kind,file\nZoë Ng,graph,g\n"),
];

fn forms(clean: &str) -> Vec<Vec<u8>> {
    let rows = |each: &dyn Fn(usize, Vec<&str>) -> String| -> String {
        clean
            .lines()
            .enumerate()
            .map(|(at, line)| each(at, line.split(',').collect()) + "\n")
            .collect()
    };
    let quoted = |mark| {
        rows(&|_, row| {
            row.iter().map(|field| format!("\"{field}\"")).collect::<Vec<_>>().join(mark)
        })
    };
    let (header, body) = clean.split_once('\n').unwrap();
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t"),
        clean.replace(',', " | "),
        clean.replace(',', ";").replace('.', ","),
        quoted(","),
        quoted(" "),
        format!("# a remark\n\n{}", clean.replace('\n', "\n,,\n# another one\n")),
        format!(
            "Export of 3 March,,,,,\n\n{}",
            rows(&|_, row| row.join(",") + ",7").replacen(",7", ",extra", 1)
        ),
        format!("{}\n{body}", header.to_uppercase()),
        body.to_owned(),
        rows(&|at, row| {
            format!(
                "{},{}",
                if at == 0 { String::new() } else { (at - 1).to_string() },
                row.join(",")
            )
        }),
        rows(&|_, row| row.into_iter().rev().collect::<Vec<_>>().join(",")),
    ];
    let wide = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect()
    };
    let mut gzipped = GzEncoder::new(Vec::new(), Compression::fast());
    gzipped.write_all(clean.as_bytes()).unwrap();
    let others = [wide(u16::to_le_bytes), wide(u16::to_be_bytes), gzipped.finish().unwrap()];
    texts.into_iter().map(String::into_bytes).chain(others).collect()
}

#[test]
fn every_form_gives_the_result_of_the_clean_table() {
    let desk = Desk::with(&[("g", GRAPH), ("edges", "Zoë Ng,a,0.5\ntv,b,0.5\n")]);
    for (command, clean) in READERS {
        let result = |bytes: &[u8]| {
            desk.write("t", bytes);
            let mut object = desk.json(command);
            (object["seconds"], object["assumptions"]) = Default::default();
            object
        };
        let expected = result(clean.as_bytes());
        for form in forms(clean) {
            let text = String::from_utf8_lossy(&form);
            println!("{text}");
            assert_eq!(result(&form), expected, "{command}: {text}");
        }
    }
}

#[test]
fn the_flag_that_an_error_names_settles_it() {
    let desk = Desk::with(&[
        ("g", GRAPH),
        ("v", "ben;1.200\n"),
        ("calls", "a,b,calls,weight\n1,2,5,1\n"),
        ("tags", "#a,b\nb,c\n"),
    ]);
    let spread = "spread g --model ic --weights const:0 --seeds ben --values v";
    desk.refuses(spread, "--decimal v:comma");
    assert_eq!(desk.json(&format!("{spread} --decimal v:comma"))["value"], 1200.0);
    desk.refuses("info tags", "--comments none");
    assert_eq!(desk.json("info tags --comments none")["nodes"], 3);
    assert_eq!(desk.json("info calls --column weight=calls")["total_weight"], 10.0);
    desk.refuses("info calls --column weight=mails", "no column is called \"mails\"");
    desk.refuses("info calls --column wieght=3", "has a \"wieght\" column");
    desk.refuses("info calls --header=other", "does not read");
    desk.refuses("info g --limit nodes=3", "--limit nodes=N");
}

#[test]
fn a_dash_is_standard_input() {
    let desk = Desk::with(&[("g", GRAPH)]);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_influmax"));
    let output = command
        .args(["info", "-", "--json"])
        .stdin(std::fs::File::open(desk.0.path().join("g")).unwrap())
        .output();
    let info: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    assert_eq!(info["arcs"], 8);
}

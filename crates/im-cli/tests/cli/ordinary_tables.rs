//! Tables as people save them give the graph of a clean one, or a refusal with its cause.

use serde_json::json;

use crate::{Desk, assert_close};

/// The nodes, the arcs and their total weight.
#[track_caller]
fn size(table: &str, flags: &str) -> (u64, u64, f64) {
    let info = Desk::with(&[("t.csv", table)]).json(format!("info t.csv {flags}").trim_end());
    let count = |key: &str| info[key].as_u64().unwrap();
    (count("nodes"), count("arcs"), info["total_weight"].as_f64().unwrap())
}

#[test]
fn roles_give_the_direction() {
    for header in [
        "leader,follower",
        "Sender ID,Receiver ID",
        "infector,infectee",
        "mentor,mentee",
        "user_id,follower_id",
    ] {
        let desk = Desk::with(&[("t.csv", &format!("{header}\nb,z\nc,z\nd,z\na,b\na,c\n"))]);
        assert_eq!(desk.json("seeds t.csv --model ic -k 1")["seeds"], json!(["a"]), "{header}");
        assert_eq!(desk.json("info t.csv --undirected")["arcs"], 10);
    }
    for header in ["infectee,infector", "user_id,referrer_id", "user,following", "follower,user"] {
        let desk = Desk::with(&[("t.csv", &format!("{header}\nb,a\nc,a\n"))]);
        assert_eq!(desk.json("spread t.csv --model ic --seeds a")["value"], 3.0, "{header}");
        assert_eq!(desk.json("spread t.csv --model ic --seeds b")["value"], 1.0, "{header}");
    }
    assert_eq!(size("parent,user,1\nuser,cat,2\n", ""), (3, 4, 6.0));
    for header in ["source,target", "from_id,to_id", "ego,alter", "node1,node2"] {
        assert_eq!(size(&format!("{header}\n1,2\n"), ""), (2, 2, 2.0), "{header}");
    }
}

#[test]
fn one_role_gives_the_direction() {
    let spread = |desk: &Desk, seed: &str| {
        desk.json(&format!("spread t.csv --model ic --seeds {seed}"))["value"].clone()
    };
    for table in [
        "adviser,farmer,talks\na,b,4\na,c,7\n",
        "employee,manager\nb,a\nc,a\na,\n",
        "employee_id,manager_id,name\na,none,Al\nb,a,Bo\nc,a,Cy\n",
        ",parent,child\n0,a,b\n1,a,c\n",
        "infector,infectee\nNA,a\na,b\na,c\n",
        "Sign-ups\n\nuser,referrer\nb,a\nc,a\na,-1\n",
    ] {
        let desk = Desk::with(&[("t.csv", table)]);
        assert_eq!([spread(&desk, "a"), spread(&desk, "b")], [3.0, 1.0], "{table}");
        assert_eq!(size(table, ""), (3, 2, 2.0), "{table}");
        assert!(!desk.text("seeds t.csv --model ic -k 1").contains("--reverse"));
    }
    assert_eq!(size("origin,dest\nNA,ZA\n", ""), (2, 1, 1.0));
    assert_eq!(size("child,playmate,age\na,b,4\na,c,7\n", ""), (3, 4, 4.0));
    assert_eq!(size("author,paper\na,x\n", "--column target=paper"), (2, 2, 2.0));
}

#[test]
fn a_role_whose_partner_is_in_doubt_is_asked_about() {
    for (table, flags) in [
        ("farmer,adviser,talks\nb,a,4\nc,a,7\n", "--column source=2 --column target=1"),
        ("id,parent_id,age\n2,1,30\n3,1,40\n", "--column source=2 --column target=1"),
        ("name,age,manager\nb,30,a\nc,40,a\n", "--column source=3 --column target=1"),
        ("student,friend,teacher\nb,c,a\nc,b,a\n", "--column source=3 --column target=1"),
        ("employee,manager\n1,0\n2,0\n", "--format edge-list"),
        ("adviser,farmer\na,b\na,c\n", "--header"),
    ] {
        Desk::with(&[("t.csv", table)]).refuses("info t.csv", flags);
        assert_eq!(size(table, flags), (3, 2, 2.0), "{table}");
    }
}

#[test]
fn a_column_that_says_what_it_weighs_is_the_weight() {
    for heading in ["Count", "prob_influence", "Probability of adoption"] {
        assert_eq!(
            size(&format!("source,target,{heading}\na,b,2\n"), ""),
            (2, 2, 4.0),
            "{heading}"
        );
    }
    assert_eq!(size("a b {'count': 2, 'value': 3}\n", ""), (2, 2, 6.0));
    assert_eq!(size("user1,user2,edge_probability\na,b,0.5\n", ""), (2, 2, 1.0));
    Desk::with(&[("t.csv", "user1,user2,count,chance\na,b,2,0.5\n")]).refuses("info t.csv", "both");
    assert_eq!(size("source,target,problem\na,b,2\n", ""), (2, 2, 2.0));
    assert_eq!(size("source,target,count,weight\na,b,2,3\n", ""), (2, 2, 6.0));
}

#[test]
fn totals_are_no_nodes() {
    let edges = "source,target,weight\na,b,3\na,c,4\nb,c,5\n";
    for totals in [
        "Grand Total,(all),12\n",
        "Total,,12\n",
        ",,12\n",
        "a Total,,7\nb Total,,5\n",
        "Total,Total,12\n",
        "a,a Total,7\nb,b Total,5\n",
        "a,All,7\nb,All,5\nAll,b,3\nAll,c,9\nAll,All,12\n",
    ] {
        assert_eq!(size(&format!("{edges}{totals}"), "--directed"), (3, 3, 12.0), "{totals}");
    }
    for matrix in [
        ",a,b,c,Total\na,0,3,4,7\nb,0,0,5,5\nc,0,0,0,0\nTotal,0,3,9,12\n",
        ",a,b,c,Sum\na,0,3,4,7\nb,0,0,5,5\nc,0,0,0,0\n",
        ",a,b,c,Row total\na,0,3,4,3.5\nb,0,0,5,5\nc,0,0,0,0\nRow total,0,3,4.5,4\n",
        "Sum of calls,Column Labels,,,\nRow Labels,a,b,c,ИТОГО\na,,3,4,7\nb,,,5,5\nc,,,,\n",
        ",a,b,c\na,0,3,4\nb,0,0,5\nc,0,0,0\nAll,0,3,9\n",
    ] {
        assert_eq!(size(matrix, ""), (3, 3, 12.0), "{matrix}");
        assert_eq!(size(matrix, "--format adjacency-matrix --column weight=none"), (3, 3, 3.0));
    }
}

#[test]
fn margins_without_a_known_name_or_sums_are_no_nodes_either() {
    let sums = ",a,b,c,z\na,1,3,4,8\nb,0,0,5,5\nc,0,0,0,0\nz,1,3,9,13\n";
    assert_eq!(size(sums, ""), (3, 3, 12.0));
    let desk = Desk::with(&[
        ("g.csv", "source,target,n\na,b,3\na,c,4\nb,c,5\na,Total,7\nb,Total,5\n"),
        ("all.csv", "channel,customer,probability\ntv,x,0.2\nweb,y,0.1\nAll,x,0.2\nAll,y,0.1\n"),
        ("oil.csv", "channel,customer,probability\ntv,Total,0.9\ntv,BP,0.1\nweb,Eni,0.2\n"),
    ]);
    desk.refuses("info g.csv", "could be the total");
    desk.write("g.csv", "source,target,weight\na,b,3\nb,c,5\nTotal,2,8\n");
    desk.refuses("info g.csv", "could be the total");
    desk.refuses("allocate all.csv --budget 1", "delete its rows");
    assert_close(&desk.json("allocate oil.csv --budget 1")["allocation"]["tv"], 1.0, 0.3);
}

#[test]
fn a_node_may_be_called_total() {
    let firms = "source,target,weight\nBP,Shell,3\nShell,Eni,4\nTotal,BP,2\n";
    assert_eq!(size(firms, "--directed"), (4, 3, 9.0));
    let alike = "source,target,weight\nShell,BP,2\nShell,Eni,2\nShell,Total,2\n";
    assert_eq!(size(alike, "--format edge-list").0, 4);
    assert_eq!(size(",a,b,c,d\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nd,2,1,1,0\n", "").0, 4);
    assert_eq!(
        size("source,target,p,log_prob\nAll,Total,0.5,-1\n", "--format edge-list"),
        (2, 2, 1.0)
    );
    let tied = format!("{firms}Total,Shell,3\nTotal,Eni,1\n");
    let desk = Desk::with(&[("t.csv", &tied), ("v.csv", "node,value\nTotal,5\n")]);
    desk.refuses("info t.csv", "--format edge-list for a node of that name");
    let spread = "spread t.csv --format edge-list --model ic --weights const:0 --values v.csv";
    assert_eq!(desk.json(&format!("{spread} --seeds Total"))["value"], 5.0);
}

#[test]
fn totals_are_no_agents_channels_or_costs() {
    let agents = "agent,opinion,resistance\na,1,0.5\nb,0,0.5\n";
    let channels = "channel,customer,probability\ntv,x,0.2\nweb,y,0.1\n";
    for (command, table) in [
        (
            "opinion g.txt --norm 1 --budget 0.1 --agents t.csv",
            format!("{agents}|Total,1,1\nMean,0.5,0.5\n"),
        ),
        ("seeds g.txt --model ic --budget 9 --costs t.csv", "node,cost\na,1\nb,2\n|Sum,3\n".into()),
        ("allocate t.csv --budget 1", format!("{channels}|Total,x,0.3\n")),
    ] {
        let value = |table: &str| {
            Desk::with(&[("g.txt", "a b\n"), ("t.csv", table)]).json(command)["value"].clone()
        };
        assert_eq!(value(&table.replace('|', "")), value(table.split('|').next().unwrap()));
    }
}

#[test]
fn the_spellings_of_a_label_are_one_node() {
    let table = "source,target\nJos\u{e9},17\nJose\u{301},b\n17.0,c\n";
    assert_eq!(size(table, "--directed"), (4, 3, 3.0));
    let desk = Desk::with(&[("t.csv", table)]);
    for seed in ["Jos\u{e9}", "Jose\u{301}"] {
        let spread = desk.json(&format!("spread t.csv --directed --model ic --seeds {seed}"));
        assert_eq!(spread["value"], 4.0);
    }
    assert_eq!(size(",Jos\u{e9},a,b\nJose\u{301},0,1,1\na,0,0,1\nb,0,0,0\n", ""), (3, 3, 3.0));
    assert_eq!(size("1.5,1.50\n007,7\n", "--directed --no-header").0, 4);
}

#[test]
fn formats_that_pass_for_edge_lists_are_read_rightly_or_refused() {
    let entries = "3 3 4\n1 2 0.5\n2 3 0.25\n3 1 0\n1 2 0.5\n";
    let matrix = format!("%%MatrixMarket matrix coordinate real general\n{entries}");
    assert_eq!(size(&matrix, ""), (3, 2, 1.25));
    assert_eq!(size("infector,infectee,place\n#1,#2,bus\n#2,#3,home\n", ""), (3, 2, 2.0));
    let desk = Desk::with(&[
        ("nodes.txt", "0,ana.org\n1,247\n2,cy.org\n\n0,1\n1,2\n"),
        ("changes.txt", "% asym dynamic\n1 2 +1 7\n1 2 -1 8\n"),
        ("mirror.csv", "c,b,a,\n1,2,0,a\n4,0,1,b\n0,3,0,c\n"),
    ]);
    desk.refuses("info mirror.csv", "named in a later column");
    desk.refuses("info nodes.txt", "NetInf");
    desk.refuses("info changes.txt --column weight=none", "dynamic network of KONECT");
}

#[test]
fn grouped_costs_and_a_titled_list_are_read() {
    let desk = Desk::with(&[
        ("g.csv", "source,target\nAna Li,Ben\nBen,Cy\n"),
        ("costs.csv", "node;cost\nAna Li;1 895,70\nBen;2 347,40\n"),
        ("seeds.csv", "Seeds for May\n\nname\nBen\nCy\n"),
    ]);
    assert_close(
        &desk.json("seeds g.csv --model ic --weights const:0 --budget 5000 --costs costs.csv")["spent"],
        4243.1,
        1e-9,
    );
    assert_eq!(
        desk.json("spread g.csv --model ic --weights const:0 --seeds-file seeds.csv")["value"],
        2.0
    );
}

#[test]
fn text_that_is_not_utf8_needs_its_encoding() {
    let desk = Desk::with(&[]);
    desk.write("t.csv", b"source,target\na,b\n\xc0\xed\xff,b\n");
    desk.refuses("info t.csv", "line 3: it is not UTF-8");
    desk.refuses("info t.csv", "--encoding windows-1252");
    desk.text("convert t.csv --encoding cp1251 -o out.csv");
    assert!(desk.read("out.csv").contains("Аня"));
}

#[test]
fn a_tsv_graph_guards_formulas_and_reads_back() {
    let desk = Desk::with(&[("t.csv", "source,target\n=1+1,@ana\n\"x\t=2\",\"x\t=2\"\n")]);
    desk.text("convert t.csv -o out.tsv");
    let text = desk.read("out.tsv");
    assert!(text.contains("\"'=1+1\"\t\"'@ana\"") && text.contains(":\t\"x\t=2\""), "{text}");
    for file in ["t.csv", "out.tsv"] {
        desk.text(&format!("convert {file} -o {file}.graphml"));
    }
    assert_eq!(desk.read("out.tsv.graphml"), desk.read("t.csv.graphml"));
}

/// Runs a command under `ulimit -v`, and returns its exit code and its output.
#[cfg(target_os = "linux")]
fn within_memory(desk: &Desk, kilobytes: u64, arguments: &str) -> (Option<i32>, String) {
    let script = format!("ulimit -v {kilobytes}; exec \"$0\" {arguments} --threads 1 2>&1");
    let mut shell = std::process::Command::new("sh");
    shell.current_dir(desk.0.path()).args(["-c", &script, env!("CARGO_BIN_EXE_influmax")]);
    let output = shell.output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_limits_follow_the_memory() {
    let desk = Desk::with(&[("long.txt", &"1 2 0.5\n".repeat(8_000_000))]);
    let (code, output) = within_memory(&desk, 250_000, "info long.txt");
    assert!(code == Some(1) && output.contains("--limit memory=N"), "{output}");

    desk.text("generate er --nodes 3000 -o g.txt");
    let seeds = "seeds g.txt --model ic --weights const:0.2 -k 1 --method imm --epsilon 0.002";
    let (code, output) = within_memory(&desk, 250_000, &format!("{seeds} --json"));
    assert!(code == Some(0) && output.contains("memory_limit"), "{output}");
}

#[test]
fn a_small_matrix_with_totals_is_asked_about() {
    let square = "a,b,c,Total\n0,2,1,3\n4,0,0,4\n1,5,0,6\n";
    for text in [square, &format!("{square}5,7,1,13\n"), "0,2,1,3\n4,0,0,4\n1,5,0,6\n5,7,1,13\n"] {
        let desk = Desk::with(&[("m.csv", text)]);
        desk.refuses("info m.csv", "--format adjacency-matrix");
        let info = desk.json("info m.csv --format adjacency-matrix");
        assert_eq!((&info["nodes"], &info["total_weight"]), (&3.into(), &13.0.into()), "{text}");
    }
    for text in ["0,2,1,3\n4,0,0,4\n1,5,0,6\n", "a,b,c\n0,2,1\n4,0,0\n1,5,0\n5,7,1\n"] {
        Desk::with(&[("m.csv", text)]).refuses("info m.csv", "delete the totals");
    }
}

#[test]
fn numbers_as_names_of_netinf_are_no_nodes() {
    let desk = Desk::with(&[("n.txt", "0,501\n1,502\n2,503\n\n0,1\n1,2\n")]);
    desk.refuses("info n.txt", "NetInf");
    desk.write("n.txt", "0,501\n1,502\n2,503\n0,1\n1,2\n");
    assert_eq!(desk.json("info n.txt")["nodes"], 6);
    desk.write("n.txt", "1 0\n2 0\n3 0\n\n1 2\n2 3\n");
    assert_eq!(desk.json("info n.txt")["nodes"], 4);
}

#[test]
fn bytes_that_the_declared_encoding_lacks_are_refused() {
    let desk = Desk::with(&[]);
    desk.write("g", b"<?xml version='1.0' encoding='Shift_JIS'?>\n<graphml><graph><node id='A\xff'/></graph></graphml>");
    desk.refuses("info g", "line 2: it is not valid shift_jis");
}

#[test]
fn spellings_merge_unless_the_file_is_as_written_here() {
    let nodes = |text: &str| Desk::with(&[("g.csv", text)]).json("info g.csv")["nodes"].clone();
    assert_eq!(nodes("source,target\nＡｎａ,ｶﾞ\nガ,x²\nAna,x2\n"), 4);
    assert_eq!(nodes("source,target,type\n17,a,Directed\nb,17.0,Directed\n17,b,Directed\n"), 3);
    assert_eq!(nodes("source,target,weight,type\n17,a,2,Directed\nb,17.0,1,Directed\n"), 3);
    assert_eq!(nodes("source,target,weight,type\n17,a,2.0,Directed\nb,17.0,1.0,Directed\n"), 4);
}

#[test]
fn a_first_line_that_stands_out_is_asked_about() {
    let path = String::from_iter((5..20).map(|node| format!("{node},{}\n", node + 1)));
    let weighted = path.replace('\n', ",3\n").replace("5,6", "1,6");
    let texts = [
        "0,1\n5,6\n6,7\n7,8\n",
        "od,do\nAna,Ben\nBen,Cy\nCy,Dee\n",
        "Home Team,Away Team\nA,B\nB,C\nC,A\n",
        "person,partner\nAna,Ben\n",
    ];
    for text in texts.into_iter().chain([&*format!("0,1\n{path}"), &format!("0,1,2\n{weighted}")]) {
        Desk::with(&[("g.csv", text)]).refuses("info g.csv", "--header or --no-header");
    }
    for below in ["5,7\n0,5\n1,6", "0,1\n0,5\n1,6", "0,5\n1,6"] {
        let text = format!("0,1\n{below}\n{path}");
        Desk::with(&[("g.csv", &text)]).refuses("info g.csv", "--header or --no-header");
    }
    let twice = format!("0,1\n0,5\n1,6\n{path}0,5\n1,6\n{path}");
    Desk::with(&[("g.csv", &twice)]).refuses("info g.csv", "--header or --no-header");
    for (text, nodes) in [
        (&*format!("0,1\n0,2\n1,6\n{path}"), 19),
        (&format!("0,1\n0,5\n1,2\n2,3\n{path}"), 20),
        ("a,b\nc,d\nd,e\ne,f\n", 6),
        ("``` csv\nfrom,to\na,b\n```\n", 2),
        ("from to x,y\na b 1,2\n", 2),
    ] {
        assert_eq!(Desk::with(&[("g.csv", text)]).json("info g.csv")["nodes"], nodes, "{text}");
    }
}

#[test]
fn users_and_items_without_a_header_are_asked_about() {
    let ratings = (1..=6).flat_map(|user| (1..=9).map(move |item| format!("{user} {item}\n")));
    let desk = Desk::with(&[("u.txt", &String::from_iter(ratings))]);
    let pairs = (1..=6).flat_map(|from| (1..=6).map(move |to| format!("{from} {to}\n")));
    desk.write("counted.txt", format!("6 36\n{}", String::from_iter(pairs)));
    assert_eq!(desk.json("info counted.txt")["nodes"], 6);
    desk.refuses("info u.txt", "--format two-mode");
    assert_eq!(desk.json("info u.txt --format two-mode")["nodes"], 15);
    assert_eq!(desk.json("info u.txt --format edge-list")["nodes"], 9);
}

#[test]
fn json_below_a_remark_or_a_fence_is_refused_as_such() {
    for (top, cause) in [("// links", "not valid JSON"), ("```json", "code fence")] {
        let text = format!("{top}\n[{{\"source\": \"a\", \"target\": \"b\"}}]\n");
        Desk::with(&[("t.json", &text)]).refuses("info t.json", cause);
    }
}

#[test]
fn unknown_kinds_of_id_that_meet_themselves_are_asked_about() {
    let rows = "1,1\n1,2\n2,3\n";
    let desk = Desk::with(&[("t.csv", &format!("ingredient_id,compound_id\n{rows}"))]);
    desk.refuses("info t.csv", "--format two-mode");
    assert_eq!(desk.json("info t.csv --format two-mode")["nodes"], 5);
    for header in ["user_id,friend_id", "from_id,to_id", "gene1_id,gene2_id"] {
        assert_eq!(size(&format!("{header}\n{rows}"), ""), (3, 4, 4.0), "{header}");
    }
    assert_eq!(size("payer_id,payee_id\n1,2\n2,3\n", ""), (3, 4, 4.0));
}

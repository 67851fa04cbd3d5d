//! The flags that an error advises lead to the right result.

use crate::{Desk, run_in};

/// The flags of each alternative after "pass", without the words around them.
fn advised(desk: &Desk, command: &str) -> Vec<String> {
    let message = String::from_utf8(run_in(desk.0.path(), command).stderr).unwrap();
    let (_, advice) = message.trim().rsplit_once("; pass ").unwrap_or_else(|| panic!("{message}"));
    let flags = |way: &str| {
        let way = way.split(" for ").next().unwrap_or_default();
        way.split(", ").next().unwrap_or_default().trim_end_matches(',').replace('\'', "")
    };
    advice.split(" or ").filter(|way| way.starts_with("--")).map(flags).collect()
}

#[test]
fn each_alternative_reads_the_graph_that_it_describes() {
    let ring: String = (0..12).map(|node| format!("n{node} n{}\n", (node + 1) % 12)).collect();
    let headed = format!("user friend\n{ring}");
    let cases: [(&str, &[(u64, f64)]); 10] = [
        (&headed, &[(12, 24.0), (14, 26.0)]),
        ("a;b;1.200\n", &[(2, 2.4), (2, 2400.0)]),
        ("a,b\n#c,a\n", &[(3, 4.0), (2, 2.0)]),
        ("a b 1\nb a 2\n", &[(2, 3.0), (2, 6.0)]),
        ("a b 1\na b 2\n", &[(2, 6.0), (2, 2.0)]),
        ("a b -1\n", &[(2, 2.0)]),
        ("1 2 3\n2 3 4\n3 4\n4 5\n", &[(5, 12.0), (5, 8.0)]),
        ("user,item\n1,1\n1,2\n2,1\n", &[(4, 6.0), (2, 2.0)]),
        ("1240913019 11 12\n1240913039 11 13\n", &[(3, 4.0), (3, 50.0)]),
        ("a,b;c\nb,c;d\n", &[(4, 4.0), (4, 4.0)]),
    ];
    for (text, expected) in cases {
        let desk = Desk::with(&[("g.txt", text)]);
        let read = |flags: &String| {
            let info = desk.json(&format!("info g.txt {flags}"));
            (info["nodes"].as_u64().unwrap(), info["total_weight"].as_f64().unwrap())
        };
        let found: Vec<_> = advised(&desk, "info g.txt").iter().map(read).collect();
        assert_eq!(found, expected, "{text:?}");
    }
}

#[test]
fn advice_about_a_second_file_names_it() {
    let cases = [("a;1.200\n", [1.2, 1200.0]), ("a\t1,200\n", [1200.0, 1.2])];
    for (values, expected) in cases {
        let desk = Desk::with(&[("g.txt", "b a 0\n"), ("v.csv", values)]);
        let command = "spread g.txt --model ic --seeds a --values v.csv";
        let value = |flags: &String| {
            desk.json(&format!("{command} {flags}"))["value"].as_f64().unwrap() as f32
        };
        assert_eq!(advised(&desk, command).iter().map(value).collect::<Vec<_>>(), expected);
    }
}

//! The declarations from which the fronts are made, and the spelling of options in each.

use std::collections::BTreeSet;

use im_files::Front;
use im_graph::generate::BarabasiAlbert;
use im_problems::front::{Kind, Value};
use im_problems::{Error, Model, SeedProblem, questions};

#[test]
fn every_option_has_one_name_and_help_and_refuses_a_wrong_value() {
    for question in questions() {
        let names = BTreeSet::from_iter(question.keywords.iter().map(|keyword| keyword.name));
        assert_eq!(names.len(), question.keywords.len(), "{}", question.name);
        for keyword in question.keywords.iter() {
            let help = keyword.help(&question.keywords, Front::CommandLine);
            assert!(help.ends_with('.') && !help.contains('`'), "{help}");
            let wrong = match keyword.kind {
                Kind::ForFile | Kind::Texts(_) => continue,
                Kind::Switch | Kind::Picture => Value::Texts(vec!["yes".into()]),
                _ => Value::Flag(true),
            };
            let refusal = question.clone().set(keyword.name, wrong);
            assert!(
                matches!(refusal, Err(Error::Option { option, .. }) if option == keyword.name),
                "{}",
                keyword.name
            );
        }
    }
}

/// A renamed option must not live on in a message.
#[test]
fn messages_name_only_declared_options() {
    let all = questions();
    let declared = BTreeSet::from_iter(
        all.iter().flat_map(|question| question.keywords.iter().map(|keyword| keyword.name)),
    );
    let mut folders = ["im-files", "im-problems"]
        .map(|name| format!("{}/../{name}/src", env!("CARGO_MANIFEST_DIR")).into())
        .to_vec();
    let mut count = 0;
    while let Some(path) = Vec::<std::path::PathBuf>::pop(&mut folders) {
        let Ok(text) = std::fs::read_to_string(&path) else {
            folders.extend(std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        };
        let is_name = |c: char| c.is_ascii_lowercase() || c == '_';
        let after = |mark| {
            text.split(mark).skip(1).map(|rest: &str| {
                rest.trim_start().split_at(rest.trim_start().find(|c| !is_name(c)).unwrap_or(0))
            })
        };
        let said = after("\"; ").filter(|(name, rest)| {
            !name.is_empty() && !rest.starts_with([':', '.', '(']) && !rest.starts_with(" {")
        });
        for (name, _) in said
            .filter(|(_, rest)| rest.trim_start().starts_with([')', ',', '=']))
            .chain(after(".spell(\""))
        {
            assert!(declared.contains(name), "{name} in {}", path.display());
            count += 1;
        }
    }
    assert!(count > 60, "{count}");
}

#[test]
fn each_front_reads_of_its_own_options() -> Result<(), Error> {
    let problem = SeedProblem::new(BarabasiAlbert::new(30).generate()?).k(2);
    let error = problem.clone().model(Model::ic().horizon(1.0)).solve().unwrap_err();
    assert!(matches!(error, Error::Needs { option: "horizon", .. }));
    assert_eq!(error.to_string(), "`horizon` needs `model(sir or sis)`");
    assert_eq!(error.spelt(Front::Python), r#"`horizon` needs `model="sir" or "sis"`"#);
    assert_eq!(error.spelt(Front::CommandLine), "--horizon needs --model sir or sis");
    let error = problem.candidates(["--k"]).solve().unwrap_err();
    assert_eq!(error.spelt(Front::Python), r#"`candidates`: no node is labelled "--k""#);
    Ok(())
}

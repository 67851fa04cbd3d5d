//! `--mpi` under Open MPI's `mpiexec`, with all traffic on the loopback interface.

use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

use crate::Desk;

const LAUNCH: &str = "--allow-run-as-root --oversubscribe -H localhost:3 --mca pml ob1 --mca btl self,tcp \
                      --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo";

/// It would run until its memory is full.
const LONG: &str =
    "seeds g.txt --model ic -k 5 --tolerance 0.000001 --time-limit 200 --json -o out.json";

fn desk() -> Desk {
    let desk = Desk::with(&[("out.json", "before"), ("small.txt", "a b\n")]);
    desk.text("generate ba --nodes 3000 -o g.txt");
    desk
}

/// Starts a rank for each list of arguments. Rank r leaves its process id in `pid.r`.
fn start(desk: &Desk, ranks: &[&str]) -> Child {
    let mut command = Command::new("mpiexec");
    command.args(LAUNCH.split_whitespace()).current_dir(desk.0.path());
    for (rank, arguments) in ranks.iter().enumerate() {
        let script = format!(
            "echo $$ > pid.{rank}; exec \"$0\" {arguments} --mpi --threads {}",
            1 + rank % 2
        );
        command.args((rank > 0).then_some(":"));
        command.args(["-n", "1", "sh", "-c", &script, env!("CARGO_BIN_EXE_influmax")]);
    }
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Waits until a rank has worked for a second, and so is well into its search.
fn busy_rank(desk: &Desk, rank: usize) -> Pid {
    let busy = || {
        let id = std::fs::read_to_string(desk.0.path().join(format!("pid.{rank}"))).ok()?;
        let status = std::fs::read_to_string(format!("/proc/{}/stat", id.trim())).ok()?;
        let ticks: u32 = status.split(' ').nth(13)?.parse().ok()?;
        id.trim().parse().ok().filter(|_| ticks > 100).map(Pid::from_raw)
    };
    let mut tries = (0..600).inspect(|_| std::thread::sleep(Duration::from_millis(50)));
    tries.find_map(|_| busy()).expect("the rank must start")
}

#[track_caller]
fn answer(job: Child) -> Value {
    let output = job.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    // Two objects would not parse.
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn failure(desk: &Desk, job: Child) -> String {
    let Output { status, stdout, stderr } = job.wait_with_output().unwrap();
    assert!(!status.success() && !stdout.contains(&b'{'));
    assert_eq!(desk.read("out.json"), "before");
    String::from_utf8(stderr).unwrap()
}

#[test]
fn any_number_of_ranks_gives_the_answer_of_one_machine() {
    let desk = desk();
    for arguments in [
        "seeds g.txt --model ic -k 10 --tolerance 0.01 --rng-seed 7",
        "seeds g.txt --model lt -k 10 --tolerance 0.01",
        "seeds g.txt --model ic -k 5 --tolerance 0.01 --weights const:0.15",
        "seeds g.txt --model gip -k 4 --method nads",
        "spread g.txt --model ic --seeds 0,1 --probabilities",
    ] {
        let alone = desk.json(arguments);
        for size in 1..=3 {
            let shared = answer(start(&desk, &vec![&*format!("{arguments} --json"); size]));
            for key in ["seeds", "value", "std_error", "guarantee", "evaluations", "probabilities"]
            {
                assert_eq!(shared[key], alone[key], "{key} of {arguments} on {size}");
            }
        }
    }
}

#[test]
fn an_error_on_any_rank_is_one_message() {
    let desk = desk();
    let on = |file: &str| LONG.replace("g.txt", file);
    for (ranks, cause) in [
        ([on("g.txt"), on("g.txt"), on("gone.txt")], "error: on rank 2: cannot read gone.txt"),
        ([on("gone.txt"), on("gone.txt"), on("gone.txt")], "error: cannot read gone.txt"),
        ([on("g.txt"), on("small.txt"), on("g.txt")], "different graphs"),
        (["g.txt --nonsense"; 3].map(on), "--nonsense"),
    ] {
        let message = failure(&desk, start(&desk, &ranks.each_ref().map(String::as_str)));
        assert!(message.contains(cause) && message.matches("error:").count() == 1, "{message}");
    }
}

#[test]
fn a_time_limit_or_an_interrupt_stops_all_with_the_best_answer() {
    let desk = desk();
    let limited = answer(start(&desk, &[&*LONG.replace("200", "0.3"); 3]));
    assert_eq!(limited["stop"], "time_limit");
    for (signal, ranks) in [(Signal::SIGINT, 1..2), (Signal::SIGTERM, 0..2)] {
        let desk = self::desk();
        let job = start(&desk, &[LONG; 2]);
        let ids = [0, 1].map(|rank| busy_rank(&desk, rank));
        ids[ranks].iter().for_each(|&id| kill(id, signal).unwrap());
        let found = answer(job);
        assert!(found["stop"] == "cancelled" && found["seeds"].as_array().unwrap().len() == 5);
        assert!(desk.read("out.json").contains("cancelled"));
    }
}

#[test]
fn a_killed_rank_fails_the_job_and_leaves_the_output() {
    for (signal, rank) in [(Signal::SIGKILL, 1), (Signal::SIGKILL, 0), (Signal::SIGTERM, 1)] {
        let desk = desk();
        let job = start(&desk, &[LONG; 2]);
        kill(busy_rank(&desk, rank), signal).unwrap();
        failure(&desk, job);
    }
}

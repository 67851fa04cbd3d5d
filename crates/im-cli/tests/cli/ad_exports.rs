//! `allocate` on tables with costs.

use serde_json::Value;

use crate::{Desk, assert_close};

/// Mugs cost 20 for a conversion, and lamps 5.
const PLAIN: &str =
    "campaign,impressions,cost,conversions\nMugs,400000,8000,400\nLamps,400000,1000,200\n";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn an_export_is_planned_in_money_within_the_growth() {
    let desk = Desk::with(&[("ads.csv", PLAIN)]);
    let plan = desk.json("allocate ads.csv --budget 9000");
    assert_eq!(plan["spend"], serde_json::json!({"Mugs": 6000.0, "Lamps": 3000.0}));
    assert_eq!((&plan["allocation"], &plan["outcome"]), (&plan["spend"], &"conversions".into()));
    assert_close(&plan["value"], 900.0, 0.01);
    assert_close(&plan["results"]["Lamps"], 600.0, 0.01);
    assert_close(&plan["past_value"], 600.0, 0.01);
    assert_eq!(plan["saturated"], false);

    for (flags, lamps) in
        [("90000", 30000.0), ("9000 --max-growth 1", 1000.0), ("9000 --max-growth inf", 9000.0)]
    {
        let plan = desk.json(&format!("allocate ads.csv --budget {flags}"));
        assert_close(&plan["spend"]["Lamps"], lamps, 1e-9);
        assert_eq!(plan["saturated"], false);
    }
    desk.refuses("allocate ads.csv --budget 1 --max-growth 0.5", "1 or more");

    desk.text("allocate ads.csv --budget 2000 -o plan.csv");
    let table = desk.read("plan.csv");
    assert!(table.starts_with("channel,amount,spend,conversions,past_split\n\"Lamps\",2000,2000,"));
    assert!(table.ends_with("\"Mugs\",0,0,0,1777.77\n"), "{table}");
}

#[test]
fn exports_as_platforms_write_them_give_the_plan_of_their_totals() {
    let tables = [
        "Campaign report\n\"1 May 2031 - 31 May 2031\"\n\
         Campaign status,Campaign,Currency code,Impr.,Clicks,Cost,Cost / conv.,Conversions\n\
         Enabled,Mugs,EUR,\"400,000\",9000,\"8,000.00\",20.00,400.00\n\
         Paused,Lamps,EUR,\"400,000\",7000,\"1,000.00\",5.00,200.00\n\
         Paused,Rugs,EUR,0,0,0.00, --,0.00\n\
         Total: Account, --,EUR,\"800,000\",16000,\"9,000.00\",15.00,600.00\n",
        "Day,Ad set name,Campaign name,Amount spent (USD),Impressions,Results,Result indicator\n\
         ,,,9000,800000,,\n1,a,Mugs,5000,399999,397.5,purchase\n2,b,Mugs,3000,1,2.5,purchase\n\
         1,a,Lamps,900,300000,200,purchase\n2,a,Lamps,100,100000,,\n",
        "Ad group;Campaign;Spend;Impressions;Purchases\nx;Mugs;8.000,00 €;400.000;400\n\
         x;Lamps;1.000,00 €;400.000;200\n;Mugs Total;8.000,00 €;400.000;400\n\
         ;All campaigns;9.000,00 €;800.000;600\n",
        "Campaign name,Ad set name,Amount spent (USD),Impressions,Purchases,Budget type\n,,9500,900000,610,\n\
         Mugs,All,8000,400000,400,\nMugs,x,5000,1000,100,Total\nMugs,y,3000,399000,300,Daily\n\
         Lamps,All,1000,400000,200,\nLamps,z,1000,400000,200,Total\n",
        "campaign;impressions;cost;conversions\nMugs;400 000;8 000,0;400\nLamps;400 000;1 000;200\n",
        "Channel,Campaign,Cost,Impr.,Clicks,Leads\nSearch,Mugs,8000,400000,9999,400\n\
         Search,Lamps,1000,400000,201,200\n,Account total,9000,800000,10200,600\n",
        "Ad name,Amount spent (USD),Impressions,Link clicks,Results,Result type\n\
         Mugs,8000,400000,9999,400,Website purchases\nLamps,1000,400000,201,200,Website purchases\n",
        "campaign,day,gender,cost,impressions,conversions\nMugs,Total,All,8000,400000,400\n\
         Mugs,1,All,8000,400000,400\nMugs,1,f,3000,100000,1\nMugs,1,m,5000,300000,399\n\
         Lamps,1,f,1000,400000,200\nAccount total,,,9000,800000,600\nFiltered total,,,9000,800000,600\n",
        "campaign,ad set,cost,impressions,conversions,notes\nMugs,All,4000,200000,390,Total: 8000\n\
         Mugs,Lookalike,4000,200000,10,\nLamps,x,1000,400000,200,\n",
        "campaign.name,metrics.cost_micros,metrics.impressions,metrics.conversions\n\
         Mugs,8000000000,400000,400\nLamps,1000000000,400000,200\n",
        "campaign,ad,spent,impressions,conversions,clicks\nshop,Mugs,8000,400000,0,400\n\
         shop,Lamps,1000,400000,0,200\n",
    ];
    let desk = Desk::with(&[("ads.csv", PLAIN)]);
    let expected = desk.json("allocate ads.csv --budget 9000");
    for table in tables {
        desk.write("ads.csv", table);
        let plan = desk.json("allocate ads.csv --budget 9000");
        assert_eq!(plan["spend"], expected["spend"], "{table}");
        assert_close(&plan["value"], number(&expected["value"]), 1e-9);
    }
    desk.write("ads.csv", tables[1]);
    assert!(desk.text("allocate ads.csv --budget 1").contains("the channel is \"Campaign name\""));
    assert_eq!(desk.json("allocate ads.csv --budget 1 --column channel=2")["spend"]["a"], 1.0);
}

#[test]
fn impressions_may_be_missing_or_fewer_than_the_results() {
    let tables = [
        "campaign,cost,conversions\nMugs,8000,400\nLamps,1000,200\nRugs,0,7\n",
        "campaign,cost,conversions,impressions\nMugs,8000,400,50\nLamps,1000,200,0\n",
    ];
    for table in tables {
        let plan = Desk::with(&[("ads.csv", table)]).json("allocate ads.csv --budget 9000");
        assert_eq!(plan["spend"], serde_json::json!({"Mugs": 6000.0, "Lamps": 3000.0}));
        assert_close(&plan["value"], 900.0, 0.01);
    }
}

#[test]
fn cheap_impressions_without_results_are_no_bargain() {
    let table =
        "campaign,cost,impressions,conversions\nA,2000,4000,50\nB,2000,4100,30\nBanner,3,600,0\n";
    let plan =
        Desk::with(&[("ads.csv", table)]).json("allocate ads.csv --budget 100 --max-growth inf");
    assert_eq!(plan["spend"], serde_json::json!({"A": 100.0}));
    assert_close(&plan["value"], 2.5, 0.1);
}

#[test]
fn a_small_channel_far_above_the_rest_keeps_its_rate() {
    let rest: String = (0..10).map(|at| format!("c{at},1200,{}\n", 5 + at)).collect();
    let table = format!("campaign,cost,conversions\nFilm,80,30\n{rest}");
    let plan = Desk::with(&[("ads.csv", &table)]).json("allocate ads.csv --budget 80");
    assert_close(&plan["value"], 30.0, 0.1);
}

#[test]
fn results_of_another_kind_are_not_added_up() {
    let table = "Campaign name,Amount spent (EUR),Impressions,Results,Result indicator\n\
                 Mugs,8000,400000,400,purchase\nLamps,1000,400000,200,Purchase\nFilm,1000,900000,800000,reach\n";
    let plan = Desk::with(&[("ads.csv", table)]).json("allocate ads.csv --budget 10000");
    assert_eq!(plan["spend"], serde_json::json!({"Mugs": 6000.0, "Lamps": 3000.0, "Film": 1000.0}));
    assert_close(&plan["value"], 900.0, 0.01);
}

#[test]
fn doubtful_money_is_asked_about() {
    let desk = Desk::with(&[
        ("outlay", "channel,customer,clicks,trials,Net cost\na,x,9,900,90\nb,x,8,900,10\n"),
        ("mixed", "campaign,currency,cost,clicks\na,EUR,1,1\nb,JPY,1,1\n"),
        ("refund", "campaign,cost,clicks\na,5,1\na,-2,0\n"),
        ("merged", "campaign,age,cost,clicks\na,young,5,1\n,old,2,1\nb,young,4,1\n"),
        ("signs", "campaign,cost,clicks\na,$1,1\nb,¥1,1\n"),
        ("apart", "campaign,Spend (USD),Spend (EUR),clicks\na,1,,1\nb,,1,1\n"),
        ("each", "campaign,Cost (per click),clicks\na,1,1\nb,2,1\n"),
        ("sums", "campaign,cost,clicks\na,1,2\nb,2,5\nc,3,7\n"),
        ("sized", "campaign,size,cost,clicks\na,100,1,2\n"),
        ("idle", "campaign,cost,clicks\na,5,0\n"),
    ]);
    desk.refuses("allocate outlay --budget 1", "pass --column 'cost=Net cost'");
    assert_eq!(desk.json("allocate outlay --budget 1 --column cost=5")["spend"]["b"], 1.0);
    assert_eq!(desk.json("allocate outlay --budget 1 --column cost=none")["outcome"], "customers");
    desk.refuses("allocate outlay --budget 1 --column cost=none --max-growth 2", "column of costs");
    desk.refuses("allocate mixed --budget 1", "line 3: this cost is in JPY");
    desk.refuses("allocate signs --budget 1", "line 3: this cost is in ¥");
    desk.refuses("allocate apart --budget 1", "line 3: its cost is in another column");
    desk.refuses("allocate each --budget 1", "looks like money");
    desk.refuses("allocate sums --budget 1", "line 4: \"c\" could be the total of the other rows");
    desk.refuses("allocate sized --budget 1", "pass --column size=none");
    desk.refuses("allocate refund --budget 1", "line 3: cost is -2");
    desk.refuses("allocate merged --budget 1", "line 3: the campaign is missing");
    desk.refuses("allocate idle --budget 1", "no conversions, clicks or other results above 0");
}

#[test]
fn limits_on_channels_are_money() {
    let desk = Desk::with(&[
        ("ads.csv", &format!("{PLAIN}Rugs,0,0,0\n")),
        ("terms", "channel,min_spend,max_spend\nLamps,,2000\nRugs,500,\n"),
        ("dearer", "channel,price\nLamps,0.025\n"),
    ]);
    let plan = desk.json("allocate ads.csv --budget 9000 --channels terms");
    assert_eq!(plan["spend"], serde_json::json!({"Mugs": 6500.0, "Lamps": 2000.0, "Rugs": 500.0}));
    assert_close(&plan["results"]["Rugs"], 500.0 / 15.0, 1e-3);
    // At ten times the past price of an impression, a lamp's conversion costs 50.
    assert_eq!(
        desk.json("allocate ads.csv --budget 100 --channels dearer")["spend"]["Mugs"],
        100.0
    );
}

#[test]
fn audiences_of_a_known_size_saturate() {
    let table = "campaign,segment,size,impressions,clicks,cost\n\
                 tv,town,100000,1000000,10000,5000\ntv,city,300000,1000000,10000,10000\n";
    let plan = Desk::with(&[("ads.csv", table)]).json("allocate ads.csv --budget 350000");
    // One impression on everybody costs 500 + 3,000, so the budget buys a hundred.
    assert_close(&plan["value"], 400_000.0 * (1.0 - 0.99_f64.powi(100)), 1e-3);
    assert_close(&plan["spend"]["tv"], 350_000.0, 1e-9);
}

#[test]
fn a_target_gets_the_least_budget() {
    let desk = Desk::with(&[
        ("ads.csv", PLAIN),
        ("twins", "channel,customer,probability\na,x,0.5\nb,y,0.5\n"),
        ("caps", "channel,cap\nMugs,100\nLamps,100\n"),
    ]);
    assert_close(&desk.json("allocate twins --target 1.5")["spent"], 4.0, 1e-5);
    for flags in ["", " --objective robust"] {
        for target in [1.0, 700.0, 1e6] {
            let plan = desk.json(&format!("allocate ads.csv --target {target}{flags}"));
            let (budget, least) = (number(&plan["budget"]), number(&plan["least_budget"]));
            assert!(
                number(&plan["value"]) >= target && least <= budget && least > 0.99 * budget,
                "{plan}"
            );
            let short = desk.json(&format!("allocate ads.csv --budget {}{flags}", 0.9999 * least));
            assert!(number(&short["value"]) < target);
        }
    }
    desk.refuses("allocate twins --target 2.5", "out of reach: no budget wins more than about 2");
    desk.refuses("allocate ads.csv --target 30 --channels caps", "out of reach");
    desk.write("caps", "channel,cap\nMugs,100\n");
    desk.refuses("allocate ads.csv --target 2000 --channels caps", "the caps and --max-growth");
    let capped = desk.text("allocate ads.csv --budget 9000 --channels caps");
    assert!(
        capped.contains("leave 5900 of the budget unspent") && !capped.contains("buys nothing")
    );
    desk.refuses(
        "allocate ads.csv --target 30 --budget 5",
        "--target cannot be used with --budget",
    );
}

#[test]
fn a_picture_shows_the_money_and_changes_nothing() {
    let desk = Desk::with(&[("ads.csv", PLAIN)]);
    let [mut plain, mut drawn] = ["", " --plot plan.svg"]
        .map(|flag| desk.json(&format!("allocate ads.csv --budget 9000{flag}")));
    (plain["seconds"], drawn["seconds"]) = (0.into(), 0.into());
    assert_eq!(plain, drawn);
    let picture = desk.read("plan.svg");
    assert!(["Lamps", "past split", "conversions"].iter().all(|text| picture.contains(text)));
    assert!(!picture.contains("Progress"));
}

#[test]
fn a_removed_campaign_gets_nothing_and_a_paused_one_is_named() {
    let google = "Campaign status,Campaign,Ad group status,Cost,Conversions\n\
                  Enabled,Mugs,Enabled,8000,400\nEnabled,Mugs,Removed,1000,950\n\
                  Paused,Lamps,Enabled,1000,200\nRemoved,Rugs,Enabled,1000,900\nEnabled,Pots,Removed,500,400\n";
    let meta = "Campaign name,Campaign delivery,Amount spent,Purchases\nMugs,active,8000,400\n\
                Lamps,inactive,1000,200\nRugs,archived,1000,900\nPots,deleted,500,400\n";
    for table in [google, meta] {
        let desk = Desk::with(&[("ads.csv", table)]);
        let plan = desk.json("allocate ads.csv --budget 9000");
        assert_eq!(plan["spend"], serde_json::json!({"Mugs": 6000.0, "Lamps": 3000.0}));
        assert_close(&plan["past_value"], 600.0, 0.02);
        let report = desk.text("allocate ads.csv --budget 9000");
        assert!(report.contains("removed rows") && report.contains(r#"money: "Lamps""#));
        let anyway = desk.json("allocate ads.csv --budget 9000 --column status=none");
        assert_close(&anyway["spend"]["Rugs"], 3000.0, 1e-9);
    }
    let desk =
        Desk::with(&[("ads.csv", "campaign,status,cost,clicks\na,REMOVED,5,9\nb,ENABLED,0,0\n")]);
    desk.refuses("allocate ads.csv --budget 5", "--column status=none");
}

#[test]
fn conversions_under_any_usual_heading_come_before_clicks() {
    for heading in
        ["Total_Conversion", "Approved_Conversion", "All conv.", "Signups", "Transactions"]
    {
        let table =
            format!("campaign,Clicks,Spent,{heading}\nMugs,9000,1000,50\nLamps,900,1000,200\n");
        let plan = Desk::with(&[("ads.csv", &table)]).json("allocate ads.csv --budget 1000");
        assert_eq!(plan["spend"], serde_json::json!({"Lamps": 1000.0}), "{heading}");
    }
}

#[test]
fn removed_rows_decide_nothing() {
    let tables = [
        "campaign,delivery,spend,Results,Result indicator\nOld,archived,5000,100,purchase\n\
         Mugs,active,1000,50,lead\nLamps,active,1000,200,lead\n",
        "campaign,Ad state,Cost,Clicks,Conversions\nOld,Removed,1000,900,5\n\
         Mugs,Enabled,1000,100,0\nLamps,Not deleted,1000,2000,0\n",
        "campaign,status,age,impressions,clicks\nOld,removed,x,1e6,900\nLamps,enabled,x,1e6,50\n",
    ];
    for table in tables {
        let plan = Desk::with(&[("ads.csv", table)]).json("allocate ads.csv --budget 2000");
        assert_close(&plan["spend"]["Lamps"], 2000.0, 1e-9);
    }
}

#[test]
fn rates_money_and_names_are_no_results() {
    let others = [
        ("Conv. %", "2", "50"),
        ("Conversion", "2%", "50%"),
        ("Bookings ($)", "9", "900"),
        ("Lead", "Ida", "Joe"),
    ];
    for (heading, mugs, lamps) in others {
        let table = format!(
            "campaign,cost,clicks,{heading}\nMugs,1000,900,{mugs}\nLamps,1000,90,{lamps}\n"
        );
        let plan = Desk::with(&[("ads.csv", &table)]).json("allocate ads.csv --budget 300");
        assert_eq!(plan["spend"], serde_json::json!({"Mugs": 300.0}), "{heading}");
    }
}

#[test]
fn a_total_of_shortened_counts_is_no_channel() {
    let table =
        "campaign,cost,clicks\nA,1.2K,1.4K\nB,1.5K,1.1K\nC,1.3K,1.2K\nAll campaigns,4.1K,3.8K\n";
    Desk::with(&[("ads.csv", table)]).refuses("allocate ads.csv --budget 80", "could be the total");
}

#[test]
fn ids_tell_apart_campaigns_of_one_name() {
    let table = "Campaign ID,Campaign name,cost,leads\n7,Sale,1000,20\n8,Sale,600,300\n8,Sale,400,200\n9,Mugs,1000,200\n";
    let plan = Desk::with(&[("ads.csv", table)]).json("allocate ads.csv --budget 4000");
    assert_eq!(plan["spend"], serde_json::json!({"Sale (8)": 4000.0}));
}

#[test]
fn a_count_is_found_behind_its_rate_and_a_total_beside_removed_rows() {
    let tables = [
        "campaign,cost,clicks,Leads (%),Leads (MQL)\nMugs,1000,900,1,9\nLamps,1000,100,50,50\n",
        "campaign,cost,Purchases (usd),Purchases\nMugs,1000,9000,9\nLamps,1000,50,50\n",
        "campaign,status,cost,clicks\nLamps,Unarchived,1000,900\nMugs,on,1000,100\nOld,Status.REMOVED,700,500\n\
         All campaigns,,2000,1000\n",
    ];
    for table in tables {
        let plan = Desk::with(&[("ads.csv", table)]).json("allocate ads.csv --budget 9000");
        assert_eq!(plan["spend"], serde_json::json!({"Lamps": 9000.0}), "{table}");
    }
    let table = "campaign,age,impressions,clicks,conversions\nA,x,1000,200,0\nB,x,1000,30,0\n";
    Desk::with(&[("t.csv", table)])
        .refuses("allocate t.csv --budget 9", "--column successes=clicks");
}

#[test]
fn the_report_says_what_a_plan_rests_on() {
    let even: String = (0..8).map(|ad| format!("ad{ad},100,10\n")).collect();
    let lucky = format!("campaign,cost,conversions\n{even}lucky,10,3\n");
    let desk = Desk::with(&[("ads.csv", PLAIN), ("lucky.csv", &lucky)]);
    assert!(desk.text("allocate lucky.csv --budget 30").contains("own past rate the plan wins 9;"));
    assert!(desk.text("allocate ads.csv --budget 90000").contains("at 10 times all past spend"));
    let report = desk.text("allocate ads.csv --budget 9000");
    assert!(!report.contains("own past rate") && !report.contains("all past spend"), "{report}");
}

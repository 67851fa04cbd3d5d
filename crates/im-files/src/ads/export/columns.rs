//! The headings of advertising exports. Where a table has several for one column, the earliest wins.

use crate::ads::status::Status;
use crate::table::Column;

const fn label(name: &'static str, headings: &'static [&'static str]) -> Column {
    Column::label(name).by_name().or_first_of(headings)
}

const fn count(name: &'static str, headings: &'static [&'static str]) -> Column {
    Column::count(name).or_first_of(headings)
}

#[rustfmt::skip]
const COSTS: &[&str] = &[
    "cost", "costs", "amount spent", "spend", "spent", "spending", "total cost", "total spend", "total spent",
    "ad spend", "ad cost", "media spend", "media cost", "marketing spend", "spend in account currency",
    "cost in local currency", "cost in usd", "cost usd", "cost eur", "cost gbp", "spend usd", "spend eur",
    "spend gbp", "amount spent usd", "amount spent eur", "amount spent gbp", "cost micros", "metrics cost micros", "billed charge",
];
pub(crate) const COST: Column = Column::required("cost").or_first_of(COSTS);

/// A second column of costs, which may be in another currency.
pub(super) const OTHER_COST: Column = Column::only_by_name("other cost").or_first_of(COSTS);

#[rustfmt::skip]
pub(super) const CAMPAIGN: Column = label("campaign", &[
    "campaign name", "campaign", "*campaign name", "campaign id", "*campaign", "*campaign id",
]);

/// Beside the names, it tells apart campaigns that have the same.
pub(super) const CAMPAIGN_ID: Column = label("campaign id", &[]);

#[rustfmt::skip]
pub(super) const AD_SET: Column = label("ad set", &[
    "ad set name", "ad set", "ad group name", "ad group", "*ad set id", "*ad group id",
]);

/// What the channel can be, from the first choice to the last.
#[rustfmt::skip]
pub(super) const LEVELS: [Column; 6] = [
    label("channel", &["channel name", "marketing channel"]),
    CAMPAIGN,
    AD_SET,
    label("ad", &["ad name", "ad", "creative name", "creative", "ad id", "creative id"]),
    label("keyword", &["search keyword", "search term"]),
    label("platform", &["source", "from", "source medium", "medium", "network", "publisher", "placement"]),
];

/// What can count as a result, from the first choice to the last.
#[rustfmt::skip]
pub(super) const OUTCOMES: [Column; 16] = [
    count("successes", &["success"]),
    count("conversions", &[
        "conversion", "conv", "total conversions", "total conversion", "metrics conversions", "website conversions",
        "external website conversions",
    ]),
    count("approved conversions", &["approved conversion"]),
    count("purchases", &["purchase", "website purchases", "total purchases"]),
    count("leads", &["lead", "total leads", "website leads"]),
    count("installs", &["app installs", "mobile app installs"]),
    count("orders", &["total orders"]),
    count("transactions", &[]),
    count("sign-ups", &["signup", "registrations", "registrations completed"]),
    count("bookings", &[]),
    count("acquisitions", &[]),
    count("all conversions", &["all conv"]),
    RESULTS,
    count("link clicks", &["inline link clicks"]),
    count("clicks", &["pin clicks", "metrics clicks"]),
    count("interactions", &[]),
];

/// Meta's column, whose meaning its `KIND` gives for each row.
pub(super) const RESULTS: Column = count("results", &[]);
pub(super) const KIND: Column = label("result type", &["result indicator"]);

#[rustfmt::skip]
pub(super) const TRIALS: Column = count("trials", &[
    "attempts", "impressions", "impr", "imps", "metrics impressions", "views",
]);
pub(super) const FAILURES: Column = count("failures", &["failure"]);
pub(super) const SIZE: Column = count("size", &["segment size", "audience size", "population"]);
#[rustfmt::skip]
pub(super) const CUSTOMER: Column = label("customer", &[
    "target", "to", "person", "user", "user id", "segment", "audience", "group", "age", "age group", "age range",
]);
pub(super) const CURRENCY: Column = label("currency", &["currency code", "account currency"]);

pub(crate) fn all() -> Vec<Column> {
    let others =
        [COST, OTHER_COST, TRIALS, FAILURES, SIZE, CUSTOMER, KIND, CURRENCY, Status::COLUMN];
    others.into_iter().chain(LEVELS).chain([CAMPAIGN_ID]).chain(OUTCOMES).collect()
}

const WORDS_OF_TOTALS: [&str; 6] = ["total", "subtotal", "all", "overall", "sum", "results"];

/// Whether a cell could mark a total.
pub(super) fn is_mark(text: &str) -> bool {
    let mut words = text.split([' ', '(', ')', ':']);
    words.any(|word| WORDS_OF_TOTALS.iter().any(|known| known.eq_ignore_ascii_case(word)))
}

//! Records to statistics, tables, charts and pages.

mod gantt;
mod names;
mod svg;

pub(crate) use gantt::gantt;

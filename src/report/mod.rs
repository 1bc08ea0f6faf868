//! Records to statistics, tables, charts and pages.

mod gantt;
mod svg;

pub(crate) use gantt::gantt;

//! The source of `instances/joinery.xlsx`. `UPDATE_EXAMPLE=1` writes it again.

use zip::CompressionMethod;

use super::*;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/instances/joinery.xlsx");

const OPERATIONS: &str = "\
job,operation,machine,duration (min),after,delay,family,release,due,weight
Table,cut top,Saw,60,,,,,@2026-03-03 10:00,3
Table,turn legs,Lathe,120,none
Table,turn legs,Router,150,none
Table,glue,Bench,90,cut top; turn legs,120
Table,spray,Booth,75,,,clear
Chairs,cut,Saw,120,,,,,@2026-03-03 12:00,2
Chairs,shape,Router,180
Chairs,shape,Lathe,240
Chairs,glue,Bench,150,,120
Chairs,spray,Booth,120,,,black
Shelf,cut,Saw,45,,,,,@2026-03-02,1
Shelf,groove,Router,60
Shelf,spray,Booth,60,,,white
Doors,cut,Saw,30,,,,@2026-03-02 10:00
Doors,profile,Router,90
Doors,spray,Booth,45,,180,white
Cabinet,cut,Saw,90,,,,,@2026-03-03 11:00,2
Cabinet,glue,Bench,120,,120
Cabinet,spray,Booth,90,,180,white
Cabinet,hang doors,Bench,45,spray; Doors/spray
";

const SETUPS: &str = "\
machine,from,clear,white,black
Booth,start,15,15,15
Booth,clear,0,20,20
Booth,white,40,0,20
Booth,black,60,60,0
";

const DOWNTIME: &str = "\
machine,start,end
all,@2026-03-02 16:00,@2026-03-03 07:00
all,@2026-03-03 16:00,@2026-03-04 07:00
all,@2026-03-04 16:00,@2026-03-05 07:00
Router,@2026-03-02 12:00,@2026-03-02 13:00
";

#[test]
fn the_example_workbook_is_what_its_source_says() {
    let parts =
        workbook_parts(&[("Operations", OPERATIONS), ("Setups", SETUPS), ("Downtime", DOWNTIME)]);
    let parts = parts.into_iter().map(|(name, xml)| (name, xml.replace(VAST_DIMENSION, "")));
    let bytes = zip_with(CompressionMethod::Stored, parts);
    if std::env::var_os("UPDATE_EXAMPLE").is_some() {
        std::fs::write(PATH, &bytes).unwrap();
    }
    assert!(std::fs::read(PATH).unwrap() == bytes, "{PATH} is out of date");
}

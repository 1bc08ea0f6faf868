//! A table for `\input`. It needs no package.

use super::document::Table;

pub fn render(table: &Table) -> String {
    let columns: String = (0..table.header.len())
        .map(|column| if column < table.text_columns { 'l' } else { 'r' })
        .collect();
    let line = |cells: &Vec<String>| {
        cells.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
    };
    format!(
        "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\label{{tab:{}}}\n\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{table}}\n",
        escape(&table.caption),
        table.name,
        line(&table.header),
        table.rows.iter().map(line).collect::<String>()
    )
}

fn escape(text: &str) -> String {
    let escaped = |character: char| match character {
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        // After a row's `\\`, these would be read as its arguments.
        '[' | '*' => format!("{{{character}}}"),
        _ if character.is_control() => " ".to_owned(),
        _ => character.to_string(),
    };
    text.chars().map(escaped).collect()
}

//! The formats that are only numbers. Their headers look alike, so each is tried on the whole file.

mod arcs;
mod body;
mod fjs;
mod headerless;
mod jsp;
mod line;
mod matrix;
mod setups;
mod taillard;

use super::context::Context;
use super::fault::{Fault, ReadErrorKind, Result, fail, quoted};
use super::message::{ReadOption, message};
use super::options::Format;
use crate::shop::Instance;
use body::Body;

type Reader = fn(&Body, &mut Context) -> Result<Instance>;

const READERS: [(Format, Reader); 5] = [
    (Format::Fjs, fjs::read),
    (Format::Jsp, jsp::read),
    (Format::Taillard, taillard::read),
    (Format::Arcs, arcs::read),
    (Format::Matrix, matrix::read),
];

pub fn read(text: &str, context: &mut Context) -> Result<(Instance, Format)> {
    let text =
        if context.options.format.is_some() { headerless::spaced(text) } else { text.into() };
    let body = Body::find(&text, context)?;
    let given =
        context.options.format.or(taillard::has_captions(&body).then_some(Format::Taillard));
    let (mut fitting, mut faults) = (Vec::new(), Vec::new());
    let mut of_features = None;
    // Under an ordinary header, a small matrix could pass for a job shop.
    let is_tried = |format| {
        given.map_or(format != Format::Matrix || body.has_split_header, |given| given == format)
    };
    for (format, reader) in READERS.into_iter().filter(|reader| is_tried(reader.0)) {
        let mut attempt = context.clone();
        match reader(&body, &mut attempt) {
            Ok(instance)
                if body.implied.is_some()
                    && instance.candidates_by_machine().iter().any(Vec::is_empty) =>
            {
                faults.push((
                    format,
                    Fault::new(
                        "it has no header, and the numbers that would be its machines have gaps",
                    ),
                ))
            }
            Ok(instance) => fitting.push((instance, format, attempt)),
            // Only a fault in the features has one, and those are looked at once the layout fits.
            Err(fault) if fault.has_origin() => of_features = of_features.or(Some(fault)),
            Err(fault) => faults.push((format, fault)),
        }
    }
    if let Some(fault) = of_features.filter(|_| fitting.is_empty()) {
        return Err(fault);
    }
    // Jobs that stay on one machine are what a small .fjs file looks like when read as a job shop.
    if context.extension != "jsp"
        && given.is_none()
        && (fitting.len() > 1 || context.extension == "fjs")
    {
        fitting
            .retain(|(instance, format, _)| *format != Format::Jsp || !repeats_a_machine(instance));
    }
    let names: Vec<_> = fitting.iter().map(|fit| fit.1.to_string()).collect();
    let by_extension = names.iter().position(|name| *name == context.extension);
    let place = match (&fitting[..], by_extension) {
        ([], _) => return Err(likeliest_fault(faults, &body, context)),
        ([first, others @ ..], _)
            if others.iter().all(|other| other.0.hash() == first.0.hash()) =>
        {
            by_extension.unwrap_or(0)
        }
        (_, Some(place)) => {
            fitting[place].2.conclude(format!(
                "the numbers fit {}, and the extension settles it",
                names.join(" and ")
            ));
            place
        }
        _ => fail!(Ambiguous: "the numbers fit {} alike, as different problems; say which with ",
            names.join(" and ");
            ReadOption::Format(fitting.iter().map(|fit| fit.1).collect())),
    };
    let (instance, format, attempt) = fitting.swap_remove(place);
    *context = attempt;
    if let Some((named, fault)) =
        faults.into_iter().find(|fault| fault.0.to_string() == context.extension)
    {
        context.warn(message!(
            "it is read as {format}, since it is not {named} as its extension says (";
            fault, ")"
        ));
    }
    Ok((instance, format))
}

fn repeats_a_machine(job_shop: &Instance) -> bool {
    let machine = |operation| job_shop.options(operation)[0].machine;
    job_shop.operations().any(|operation| {
        job_shop.successor(operation).is_some_and(|next| machine(next) == machine(operation))
    })
}

/// The fault of the reader that came furthest, with the extension and the header to break ties. If
/// nothing speaks for any layout, that is the fault.
fn likeliest_fault(faults: Vec<(Format, Fault)>, body: &Body, context: &Context) -> Fault {
    let was_guessed = faults.len() > 1;
    let by_header = if body.header.len() == 2 { Format::Jsp } else { Format::Fjs };
    let rank = |(format, fault): &(Format, Fault)| {
        let reach = if fault.line == 0 { usize::MAX } else { fault.line };
        (
            reach,
            format.to_string() == context.extension,
            *format == by_header,
            *format == Format::Fjs,
        )
    };
    let Some((format, fault)) = faults.into_iter().max_by_key(rank) else {
        return Fault::unknown_layout("no format fits");
    };
    let is_plausible = !was_guessed
        || fault.kind != ReadErrorKind::Malformed
        || READERS.iter().any(|reader| reader.0.to_string() == context.extension)
        || body.lines.first().is_none_or(|first| !(1..=first.number).contains(&fault.line))
        || body.header.len() <= 3 && body.header[0].parse() == Ok(body.lines.len());
    if !is_plausible {
        let layouts =
            ReadOption::Format(vec![Format::Jsp, Format::Fjs, Format::Taillard, Format::Matrix]);
        let header = quoted(&body.header.join(" "));
        let sign = message!("{header} does not give the sizes of what follows. If the sizes are left out, or to learn what one layout lacks, name it with "; layouts);
        return Fault::unknown_layout(sign).at(body.header_line);
    }
    if was_guessed && fault.line != body.header_line {
        let advice =
            message!(" (read as {format}; "; ReadOption::Format(Vec::new()), " names another)");
        return fault.followed_by(advice);
    }
    fault
}

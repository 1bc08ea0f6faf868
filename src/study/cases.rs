//! The instances of a study: each base, or each variant of it.

use std::collections::HashSet;
use std::fmt;

use anyhow::{Context, Result, anyhow};
use serde::{Deserialize, Serialize};

use super::features::{FeatureFactor, FeatureSet, require_a_due_date};
use super::plan::{Plan, Variants};
use crate::formats::{ReadOption, read_instance};
use crate::generate::{Flexibility, FlexibilityType};
use crate::shop::{Instance, Time};

/// One instance, and its place in the design.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Case {
    /// Distinct among a study's instances, as `base` is among the bases.
    pub name: String,
    pub hash: String,
    pub base: String,
    #[serde(flatten)]
    pub group: Group,
    pub design: Option<Design>,
    /// The seed of its machines, surcharges and features, where its base has one of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub draw: Option<u64>,
    /// What was ignored or guessed in reading its base.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub caveats: Vec<String>,
}

/// Shops that are tested together: a shape, and whatever else the plan varies besides flexibility.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Group {
    /// The base's jobs and machines.
    pub size: [usize; 2],
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_duration: Option<Time>,
    #[serde(default, skip_serializing_if = "FeatureSet::is_empty")]
    pub features: FeatureSet,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub surcharge: Option<u16>,
}

impl Group {
    pub fn differs_only_in_surcharge(self, other: Self) -> bool {
        self == Self { surcharge: self.surcharge, ..other }
    }

    pub fn only_adds_features_to(self, other: Self) -> bool {
        self.features.extends(other.features) && self == Self { features: self.features, ..other }
    }
}

impl fmt::Display for Group {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}x{}", self.size[0], self.size[1])?;
        if let Some(longest) = self.max_duration {
            write!(formatter, " durations 1-{longest}")?;
        }
        if let Some(percent) = self.surcharge {
            write!(formatter, " surcharge {percent}%")?;
        }
        formatter.write_str(&self.features.suffix())
    }
}

/// One cell of the paper's design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Design {
    /// None at factor 1, where the types are all the same.
    #[serde(rename = "type")]
    pub kind: Option<FlexibilityType>,
    pub factor: usize,
    pub machine_dependent: bool,
}

impl Design {
    pub fn new(kind: FlexibilityType, factor: usize, machine_dependent: bool) -> Self {
        Self { kind: (factor != 1).then_some(kind), factor, machine_dependent }
    }

    fn all(variants: &Variants) -> Vec<Self> {
        let mut all = Vec::new();
        for &machine_dependent in &variants.machine_dependent {
            for &factor in &variants.factors {
                all.extend(
                    variants.types.iter().map(|&kind| Self::new(kind, factor, machine_dependent)),
                );
            }
        }
        all.dedup();
        all
    }

    fn apply(self, base: &Instance, surcharge: u16, seed: u64) -> Result<Instance> {
        let flexibility = Flexibility {
            kind: self.kind.unwrap_or(FlexibilityType::Random),
            factor: self.factor,
            surcharge: self.machine_dependent.then_some(surcharge),
        };
        let variant = flexibility
            .apply(base, seed)
            .with_context(|| format!("[flexibility] on {}", base.name()))?;
        Ok(match self.kind {
            Some(_) => variant,
            None => variant.renamed(format!("{}{}", base.name(), flexibility.suffix())),
        })
    }
}

struct Base {
    instance: Instance,
    /// Where the plan generates several ranges of durations.
    max_duration: Option<Time>,
    caveats: Vec<String>,
}

/// How a case is made from the base in this place.
#[derive(Clone, Copy)]
struct Recipe {
    base: usize,
    /// The cell, the surcharge and the seed.
    variant: Option<(Design, u16, u64)>,
    /// What is then added, and its seed.
    features: (FeatureSet, u64),
}

/// Only the bases are held; a variant is made again when its turn comes.
pub(super) struct Cases {
    bases: Vec<Base>,
    factor: Option<FeatureFactor>,
    cases: Vec<(Case, Recipe)>,
}

impl Cases {
    pub fn of(plan: &Plan, warn: &dyn Fn(String)) -> Result<Self> {
        let bases = distinct(bases(plan, warn)?, warn);
        let mut all = Self { bases, factor: plan.features.clone(), cases: Vec::new() };
        let sets = plan.features.as_ref().map_or(vec![FeatureSet::default()], |on| on.sets.clone());
        let seed =
            plan.variants.as_ref().map_or(Variants::default().seed, |variants| variants.seed);
        for base in 0..all.bases.len() {
            let own = draw_for(&all.bases[base].instance, seed);
            for &set in &sets {
                let recipe = Recipe { base, variant: None, features: (set, own) };
                let Some(variants) = &plan.variants else {
                    all.add(recipe, None, (!set.is_empty()).then_some(own))?;
                    continue;
                };
                let draw = variants.draw_per_base.then_some(own);
                for &surcharge in &variants.surcharges {
                    for design in Design::all(variants) {
                        let variant = Some((design, surcharge, draw.unwrap_or(seed)));
                        let varied = (variants.surcharges.len() > 1).then_some(surcharge);
                        all.add(Recipe { variant, ..recipe }, varied, draw)?;
                    }
                }
            }
        }
        Ok(all)
    }

    fn add(&mut self, recipe: Recipe, surcharge: Option<u16>, draw: Option<u64>) -> Result<()> {
        let (instance, base) = (self.make(recipe)?, &self.bases[recipe.base]);
        require_a_due_date(&instance)?;
        let features = FeatureSet::of(instance.features());
        let size = [base.instance.job_count(), base.instance.machine_count()];
        let case = Case {
            name: instance.name().to_owned(),
            hash: instance.hash(),
            base: base.instance.name().to_owned(),
            group: Group { size, max_duration: base.max_duration, features, surcharge },
            design: recipe.variant.map(|variant| variant.0),
            draw,
            caveats: base.caveats.clone(),
        };
        self.cases.push((case, recipe));
        Ok(())
    }

    pub fn list(&self) -> Vec<Case> {
        self.cases.iter().map(|case| case.0.clone()).collect()
    }

    pub fn instance(&self, case: usize) -> Result<Instance> {
        self.make(self.cases[case].1)
    }

    fn make(&self, recipe: Recipe) -> Result<Instance> {
        let base = &self.bases[recipe.base].instance;
        let shop = match recipe.variant {
            Some((design, surcharge, seed)) => design.apply(base, surcharge, seed)?,
            None => base.clone(),
        };
        let (Some(factor), (set, seed)) = (&self.factor, recipe.features) else { return Ok(shop) };
        factor.apply(set, shop, seed).context("[features]")
    }
}

fn bases(plan: &Plan, warn: &dyn Fn(String)) -> Result<Vec<Base>> {
    let mut bases = Vec::new();
    for path in &plan.files {
        let reading = read_instance(path, &plan.input)
            .map_err(|error| anyhow!(error.spelled(as_key)))?
            .spelled(as_key);
        reading.warnings.iter().for_each(|warning| warn(format!("{}: {warning}", path.display())));
        let instance = reading.instance.with_objective(plan.objective);
        bases.push(Base {
            instance: instance.with_context(|| path.display().to_string())?,
            max_duration: None,
            caveats: reading.caveats,
        });
    }
    let is_varied =
        plan.generated.array_windows().any(|[a, b]| a.0.max_duration != b.0.max_duration);
    for &(shop, seed) in &plan.generated {
        let mut instance =
            shop.generate(seed).context("[generate]")?.with_objective(plan.objective)?;
        if is_varied {
            let name = format!("{}-d{}", instance.name(), shop.max_duration);
            instance = instance.renamed(name);
        }
        bases.push(Base {
            instance,
            max_duration: is_varied.then_some(shop.max_duration),
            caveats: Vec::new(),
        });
    }
    Ok(bases)
}

/// It follows from the base's hash, so that adding or moving other bases changes no variant.
fn draw_for(base: &Instance, seed: u64) -> u64 {
    let leading = u64::from_str_radix(&base.hash()[..8], 16).expect("a hash is hexadecimal");
    seed.wrapping_add(leading)
}

/// The key of a plan that sets an option.
fn as_key(option: &ReadOption) -> String {
    let values = match option {
        ReadOption::ZeroMeans => r#" = "cannot-run" or "no-time""#,
        ReadOption::DecimalMark => r#" = "point" or "comma""#,
        _ => "",
    };
    format!("`[input] {option}{values}`")
}

/// A base that came twice would count twice in every test, and two of one name would count as one.
fn distinct(bases: Vec<Base>, warn: &dyn Fn(String)) -> Vec<Base> {
    let (mut hashes, mut names, mut kept) = (HashSet::new(), HashSet::new(), Vec::new());
    for base in bases {
        let (hash, name) = (base.instance.hash(), base.instance.name().to_owned());
        if !hashes.insert(hash.clone()) {
            warn(format!("{name} is the same problem as an earlier instance, and is left out"));
        } else if names.insert(name.clone()) {
            kept.push(base);
        } else {
            let instance = base.instance.renamed(format!("{name}-{}", &hash[..6]));
            kept.push(Base { instance, ..base });
        }
    }
    kept
}

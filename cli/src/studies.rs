//! The STUDY of `run` and `submit`: a kind with its parameters, a preset, or a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Arg, ArgMatches, Command, FromArgMatches, Subcommand, value_parser};
use takeover_proto::{Link, v1};
use takeover_shared::{
    Bytes, DEGREES, EXPLANATIONS, GraphFile, KINDS, Kind, OPTIONS, PRESETS, Parameter, STEERING,
    Spec, Study, check_sweep_within,
};

use crate::failure::{Failure, Result, say};
use crate::graphs::{ReadFlags, file_name};
use crate::study_file::{self, Draft};
use crate::uploads::{INCENTIVES_HELP, Uploads};

/// What stands in the place of STUDY.
pub struct Choice {
    name: String,
    flags: ArgMatches,
}

/// A sweep that is known to be valid, with the graphs that it needs.
pub struct Checked {
    /// Its studies.
    pub studies: Vec<Study>,
    request: v1::SubmitRequest,
    graphs: Vec<(GraphFile, Arc<[u8]>)>,
}

pub fn is_built_in(name: &str) -> bool {
    Kind::named(name).is_ok() || PRESETS.iter().any(|preset| preset.name == name)
}

/// What to say of a word that is not built in, if it is not meant for a file of studies either.
pub fn is_no_file(name: &str) -> Option<String> {
    let path = Path::new(name);
    let names: Vec<_> = KINDS
        .iter()
        .map(|kind| kind.name)
        .chain(PRESETS.iter().map(|preset| preset.name))
        .collect();
    (!path.exists() && path.extension().is_none()).then(|| {
        format!(
            "{name:?} is no study; give a TOML file, or one of: {}",
            names.join(", ")
        )
    })
}

impl Choice {
    /// Reads and checks all input, before anything is queued. No job may need more than `memory`.
    pub fn check(&self, reading: &ReadFlags, memory: Bytes) -> Result<Checked> {
        let (mut uploads, mut specs) = (Uploads::default(), Vec::new());
        for draft in self.drafts()? {
            specs.push(uploads.read(draft, reading)?);
        }
        if specs.iter().all(|spec| spec.graphs.is_empty()) {
            reading.refuse_without_a_file()?;
        }
        Checked::new(&self.name, specs, uploads, memory)
    }

    fn drafts(&self) -> Result<Vec<Draft>> {
        if let Some(preset) = PRESETS.iter().find(|preset| preset.name == self.name) {
            return Ok((preset.studies)().into_iter().map(Draft::from).collect());
        }
        let Ok(kind) = Kind::named(&self.name) else {
            return study_file::read(Path::new(&self.name));
        };
        let mut spec = Spec::new(kind.name, &[]);
        let parameters = kind.parameters.iter().chain(unserved(kind));
        let mut start = None;
        for parameter in parameters {
            if parameter.is_upload() {
                if let Some(path) = self.flags.get_one(parameter.name).cloned() {
                    kind.parameter(parameter.name)?;
                    start = Some(path);
                }
                continue;
            }
            spec.parameters.extend(
                self.flags
                    .get_one(parameter.name)
                    .cloned()
                    .map(|text| (parameter.name.into(), text)),
            );
        }
        let paths = |flag| {
            self.flags
                .get_many(flag)
                .into_iter()
                .flatten()
                .cloned()
                .collect()
        };
        Ok(vec![Draft {
            graphs: paths("graph"),
            tables: paths("nodes"),
            incentives: paths("incentives"),
            start,
            ..spec.into()
        }])
    }
}

impl Checked {
    /// Checks the studies that `name` stands for. No job may need more than `memory`.
    pub fn new(name: &str, specs: Vec<Spec>, uploads: Uploads, memory: Bytes) -> Result<Self> {
        let studies = check_sweep_within(&specs, &uploads.infos, memory, &uploads.instances)?;
        for study in &studies {
            study.warnings(&uploads.instances).into_iter().for_each(say);
        }
        let name = match &specs[..] {
            [only] if only.kind == name => command_line(only),
            _ => file_name(Path::new(name)),
        };
        let request = v1::SubmitRequest {
            name,
            studies: specs.into_iter().map(Into::into).collect(),
            priority: 0,
        };
        Ok(Self {
            studies,
            request,
            graphs: uploads.files,
        })
    }

    /// Checks a preset, or a file of studies.
    pub fn named(name: &str, memory: Bytes) -> Result<Self> {
        if let Some(why) = is_no_file(name).filter(|_| !is_built_in(name)) {
            return Err(Failure::Usage(why));
        }
        let choice = Choice {
            name: name.into(),
            flags: ArgMatches::default(),
        };
        choice.check(&ReadFlags::from_keywords(&Default::default())?, memory)
    }

    /// Sweeps of a higher priority get free cores first.
    pub fn with_priority(mut self, priority: i32) -> Self {
        self.request.priority = priority;
        self
    }

    /// Uploads the graphs, submits the sweep and returns its id.
    pub async fn submit(self, link: &Link) -> Result<i64> {
        let (request, mut uploads) = (&self.request, 0);
        loop {
            for (file, bytes) in &self.graphs {
                link.put_graph(file, bytes.clone()).await?;
            }
            uploads += 1;
            let submit =
                link.call(|mut client| async move { client.submit(request.clone()).await });
            match submit.await {
                // The last sweep on one of the graphs was deleted meanwhile, and took it along.
                Err(status) if status.code() == tonic::Code::NotFound && uploads < 5 => {}
                submitted => return Ok(submitted?.id),
            }
        }
    }
}

/// A study as it would be typed.
fn command_line(spec: &Spec) -> String {
    let parameters = Kind::named(&spec.kind)
        .into_iter()
        .flat_map(|kind| kind.parameters);
    let flags = parameters.filter_map(|parameter| {
        Some(format!(
            " {} {}",
            parameter.flag(),
            spec.parameters.get(parameter.name)?
        ))
    });
    let graphs = spec.graphs.iter().map(GraphFile::flags);
    let upload = Kind::named(&spec.kind).and_then(Kind::upload).ok();
    let start = upload
        .zip(spec.start.as_ref())
        .map(|(upload, file)| format!(" {} {}", upload.flag(), file.name));
    graphs
        .chain(flags)
        .chain(start)
        .fold(spec.kind.clone(), |line, flag| line + &flag)
}

fn flag(parameter: &Parameter) -> Arg {
    let default = parameter
        .fixed_default()
        .map(|text| format!(" [default: {text}]"))
        .unwrap_or_default();
    let argument = Arg::new(parameter.name)
        .help(format!("{}{default}", parameter.help))
        .help_heading("Parameters")
        .hide(parameter.is_hidden());
    let argument = match parameter.flag().strip_prefix("--") {
        Some(long) => argument.long(long.to_owned()),
        None => argument
            .short(parameter.name.chars().next())
            .alias(parameter.name),
    };
    if parameter.is_flag() {
        argument
            .value_name("BOOL")
            .num_args(0..=1)
            .default_missing_value("true")
    } else if parameter.is_upload() {
        argument
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
    } else {
        argument.value_name("VALUES").allow_hyphen_values(true)
    }
}

/// The options that `kind` lacks. They are read all the same, so that the refusal can say what serves them.
fn unserved(kind: &Kind) -> impl Iterator<Item = &'static Parameter> {
    OPTIONS
        .into_iter()
        .chain(STEERING)
        .chain([&DEGREES])
        .filter(|option| kind.parameter(option.name).is_err())
}

fn kind_command(kind: &Kind, verb: &str) -> Command {
    let files = |name: &'static str, help: &'static str| {
        Arg::new(name)
            .long(name)
            .help(help)
            .help_heading("Parameters")
            .value_name("FILE")
            .num_args(1..)
            .action(clap::ArgAction::Append)
            .value_parser(value_parser!(PathBuf))
            .hide(!kind.reads_graphs)
    };
    let files = [
        files("graph", "Networks of your own, in the place of -d and -n"),
        files(
            "nodes",
            "Tables with a column of the nodes' names, and any of rule, threshold, cost, start, target and compliance",
        ),
        files("incentives", INCENTIVES_HELP).hide(kind.name != "search"),
    ];
    let flags = kind.parameters.iter().map(flag);
    let flags = flags.chain(unserved(kind).map(|option| flag(option).hide(true)));
    let explanations = EXPLANATIONS.iter().filter(|_| kind.finds_sets());
    let row_sets = match &Vec::from_iter(kind.row_sets.iter().chain(explanations).copied())[..] {
        [] => String::new(),
        names => format!("\n--rows also takes: {}.", names.join(", ")),
    };
    Command::new(kind.name).about(kind.about).args(flags).args(files).after_help(format!(
        "A parameter takes a value, a list (1,2,5) or an inclusive range (3..12, -1..5:0.25).{row_sets}\n\n\
         Example:\n  takeover {verb} {} {}",
        kind.name, kind.example
    ))
}

impl Subcommand for Choice {
    fn augment_subcommands(command: Command) -> Command {
        let verb = command.get_name().to_owned();
        let presets = PRESETS.iter().map(|preset| {
            Command::new(preset.name)
                .about(preset.about)
                .after_help(format!("Example:\n  takeover {verb} {}", preset.name))
        });
        command
            .subcommands(KINDS.iter().map(|kind| kind_command(kind, &verb)))
            .subcommands(presets)
            .allow_external_subcommands(true)
            .disable_help_subcommand(true)
            .subcommand_value_name("STUDY")
            .subcommand_help_heading("Studies (or a TOML file of them)")
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(_name: &str) -> bool {
        true
    }
}

impl FromArgMatches for Choice {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (name, flags) = matches
            .subcommand()
            .ok_or(clap::Error::new(clap::error::ErrorKind::MissingSubcommand))?;
        Ok(Self {
            name: name.to_owned(),
            flags: flags.clone(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|choice| *self = choice)
    }
}

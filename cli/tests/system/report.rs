//! `report`, and its page in a real browser.

use serde_json::json;

use crate::browser::Browser;
use crate::site::Site;

const FILE: &str = "<img src=x onerror=alert(1)>$m$ 'a'.csv";
const NODE: &str = "</title><script>alert(1)</script>";

/// A database with something for every figure.
fn filled() -> Site {
    let site = Site::new();
    site.write(
        FILE,
        format!("source,target\n{NODE},=1+1\n=1+1,c\nc,{NODE}\nc,d\nd,e\ne,c\n"),
    );
    site.ok("run rs -d 3..6 -p 1..2");
    site.ok("run hpr -d 4,5 -p 1,2 -n 200 --seed 1,2 --iterations 300");
    site.ok("run entropy -d 4 -p 1,2 --lambda -1..6:0.5");
    site.ok("run sample -d 4 -p 1");
    site.ok("run entropy -d 4 -p 1 --magnetisation 0.4,0.5");
    site.ok("run simulate -d 4 -n 100 --magnetisation 0.2,0.8 --seed 1,2");
    site.ok("run population -d 4 -p 1 --lambda 4.1,4.3 --members 5000 --sweeps 60");
    for study in ["hpr --iterations 100", "search --effort 0.01"] {
        site.ok(&format!(
            "run {study} --graph {} -p 1,2",
            shlex::try_quote(FILE).unwrap()
        ));
    }
    site.ok("run search -d 3 -p 1 -n 20 --effort 0.01 --budget 2..6:2 --seed 1,2");
    site.ok("run search -d 3 -p inf -n 20 --effort 0.01 --budget 2,4 --rule threshold:1 --transmission 1/degree");
    site.ok("run search -d 3 -p 1 -n 20,200 --effort 0.01");
    site.ok("run rs -d 3,4 -p 1 --states 3");
    site.ok("run search -d 4 -p 1 -n 100 --effort 0.01 --states 3");
    site.ok("run search --degrees poisson:2,poisson:10 -p 1 -n 100 --effort 0.01");
    site
}

/// The page's text between each `open` and the next `close`.
fn between<'a>(page: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    page.split(open)
        .skip(1)
        .map(move |rest| rest.split(close).next().unwrap())
}

#[test]
fn an_empty_database_gives_the_commands_that_would_fill_the_page() {
    let site = Site::new();
    let _coordinator = site.serve("");
    site.ok("report -o empty.html");
    let page = site.read("empty.html");
    assert!(!page.contains("<svg"));
    assert_eq!(page.matches("<section").count(), 1);
    assert_eq!(page.matches("<dt>").count(), 13 + 3);
    assert!(page.contains("takeover run rs -d 3..12 -p 1..4"));
    assert!(
        page.contains("takeover submit rs "),
        "a table's missing cells go to the coordinator"
    );
}

#[test]
fn the_files_hold_the_results_and_the_commands_shown_compute_nothing_new() {
    let site = filled();
    site.ok("report -o page.html --figures figures --db @db");
    let m = site.rows("run rs -d 4 -p 2")[0].real("m").unwrap();
    assert!(
        site.read("figures/rs-by-degree.csv")
            .contains(&format!("\np = 2,0.5,{m}\n"))
    );

    let opposed = site.rows("run rs -d 4 -p 1 --states 3")[0]
        .real("m")
        .unwrap();
    let opponents = site.read("figures/opponents-p1.csv");
    assert!(
        opponents.contains(&format!("\nQ = 3,4.0,{opposed}")),
        "{opponents}"
    );
    assert!(
        !site
            .read("figures/rs-by-degree.csv")
            .contains(&opposed.to_string())
    );
    let poisson = site.read("figures/least-poisson.csv");
    let means = poisson
        .lines()
        .skip(1)
        .map(|line| line.rsplit(',').nth(1).unwrap());
    assert_eq!(Vec::from_iter(means), ["2.0", "10.0"]);

    let sample = site.rows("run sample -d 4 -p 1")[0].real("m").unwrap();
    assert!(
        site.read("figures/entropy-d4.csv")
            .contains(&format!("\nm*_sample,{sample},"))
    );

    let mut names = std::fs::read_dir(site.path("figures"))
        .unwrap()
        .map(|file| file.unwrap().file_name());
    let drawing = names.find(|name| {
        name.to_string_lossy().starts_with("takeover") && name.to_string_lossy().ends_with(".csv")
    });
    assert!(
        site.read(&format!("figures/{}", drawing.unwrap().display()))
            .contains("\n'=1+1,")
    );

    let jobs = site.count("SELECT COUNT(*) FROM jobs");
    let page = site.read("page.html");
    assert!(!page.contains("No data yet") && page.contains("(0.248)"));
    let lists = between(&page, "Its data come from</summary><pre>", "</pre>");
    let commands: std::collections::BTreeSet<_> = lists.flat_map(str::lines).collect();
    assert!(commands.len() > 5);
    for command in commands {
        let unescape = |line: String, mark: char| {
            line.replace(&format!("&#{};", u32::from(mark)), &mark.to_string())
        };
        site.ok("<>'\""
            .chars()
            .fold(command.into(), unescape)
            .strip_prefix("takeover ")
            .unwrap());
    }
    assert_eq!(site.count("SELECT COUNT(*) FROM jobs"), jobs);
}

#[test]
fn a_file_that_is_no_page_is_not_overwritten() {
    let site = Site::new();
    site.write("results.db", "precious");
    assert_eq!(site.run("report -o results.db --db @db").code, Some(2));
    assert_eq!(site.read("results.db"), "precious");
    assert_eq!(
        site.run("report -o missing/page.html --db @db").code,
        Some(2)
    );
}

/// The texts that reach beyond their figure, or that cover another.
const MISPLACED_TEXTS: &str = "[...document.querySelectorAll('figure svg')].flatMap(svg => {
    const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll('text')];
    const boxes = texts.map(text => text.getBoundingClientRect());
    const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
    const leaves = a => a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom;
    return texts.filter((_, i) => leaves(boxes[i]) || boxes.some(b => meet(boxes[i], b))).map(text => text.textContent);
})";

/// Whether each figure's saved SVG is well-formed XML with the text of the figure on the page.
const SAVED_FIGURES_MATCH: &str = "[...document.querySelectorAll('figure')].every(figure => {
    const bytes = Uint8Array.from(atob(figure.querySelector('a').href.split(',')[1]), letter => letter.charCodeAt(0));
    const saved = new DOMParser().parseFromString(new TextDecoder().decode(bytes), 'image/svg+xml');
    return saved.documentElement.textContent === figure.querySelector('svg').textContent;
})";

#[test]
fn the_page_loads_nothing_fits_any_window_and_keeps_names_as_text() {
    let site = filled();
    site.ok("report -o page.html --db @db");
    let Some(mut browser) = Browser::start(&site) else {
        return;
    };
    let url = format!("file://{}", site.path("page.html").display());
    for width in [320, 1400] {
        browser.open(&url, width);
        let overflow =
            "document.documentElement.scrollWidth - document.documentElement.clientWidth";
        assert_eq!(browser.evaluate(overflow), 0, "at {width} pixels");
        assert_eq!(
            browser.evaluate(MISPLACED_TEXTS),
            json!([]),
            "at {width} pixels"
        );
        assert_eq!(browser.requests(), [&url]);
        assert!(browser.console().is_empty(), "{:?}", browser.console());
    }
    assert_eq!(browser.evaluate(SAVED_FIGURES_MATCH), true);
    assert_eq!(
        browser.evaluate("document.querySelectorAll('script, img').length"),
        0
    );
    let text = browser.evaluate("document.body.textContent");
    assert!(
        [FILE, NODE]
            .iter()
            .all(|name| text.as_str().unwrap().contains(name))
    );

    // The watch itself works.
    site.write("bad.html", "<img src='absent.png'>");
    browser.open(&format!("file://{}", site.path("bad.html").display()), 320);
    browser.evaluate("0");
    assert_eq!((browser.requests().len(), browser.console().len()), (2, 1));
}

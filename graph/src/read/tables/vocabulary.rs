//! What the words of a header say about its columns.

use crate::cells::{Row, words};

/// The most columns whose names are compared.
const MOST_COLUMNS: usize = 100;

/// Names of the two columns that leave no doubt, in lower case and letters only.
const PAIRS: &[(&str, &str)] = &[
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
];

/// Further words that tell the two ends apart, as in `Country1` or `start_station`.
const MARKERS: &str = "1/2 0/1 a/b i/j u/v x/y s/t one/two first/second left/right start/end \
    head/tail origin/dest orig/dest home/away row/col row/column out/in parent/child \
    citing/cited caller/callee follower/followee follower/followed exporter/importer \
    reporter/partner pre/post subject/object regulator/target tf/target bait/prey von/nach \
    quelle/ziel origen/destino source/cible winner/loser";

/// Words that head a column of nodes, and seldom name one.
const NODE_WORDS: &str = "node vertex id name user person actor author character gene protein \
    interactor friend follower followee following followed parent child head tail start end \
    citing cited caller callee neighbor neighbour neighbors neighbours friends left right first \
    second col column contact partner quelle ziel von nach origen destino cible item movie \
    product paper country city airport station student member event source target";

/// Words for a weight.
const WEIGHT_WORDS: &str = "weight weights w wt value count counts n freq frequency strength \
    gewicht poids peso";

/// Words for a time, a kind or a place, which are neither nodes nor weights.
const OTHER_WORDS: &str = "time timestamp ts t date datetime day month year step frame round \
    duration type types kind class layer relation relationship interaction sign directed index \
    idx unnamed edge link key lat latitude lon lng long longitude organism taxid taxon sex \
    gender age color colour mutual reciprocal reciprocated";

/// Words for the order in which a survey asks for friends.
const RANKS: &str = "first second third fourth fifth sixth";

/// Words for what is known of a node.
const ATTRIBUTE_WORDS: &str = "label group community cluster class type gender sex age degree \
    cost threshold rule start size color colour value category";

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|other| other == word)
}

/// A cell in lower case and letters only.
pub(super) fn letters(cell: &str) -> String {
    cell.chars()
        .filter(|c| c.is_alphabetic())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The one place in which two names have different words.
fn difference(one: &[String], other: &[String]) -> Option<usize> {
    let mut places = (0..one.len()).filter(|&place| one.get(place) != other.get(place));
    places
        .next()
        .filter(|_| one.len() == other.len() && places.next().is_none())
}

/// Whether two cells are of one series, as `node1` and `node7`, `Team A` and `Team C`, or `a` and `f`.
pub(super) fn are_of_a_series(one: &str, other: &str) -> bool {
    let (one, other) = (words(one), words(other));
    let is_index = |word: &String| word.chars().count() == 1 || word.chars().all(char::is_numeric);
    let are_indices = |a: &String, b: &String| {
        is_index(a)
            && is_index(b)
            && a.starts_with(char::is_numeric) == b.starts_with(char::is_numeric)
    };
    one == other || difference(&one, &other).is_some_and(|at| are_indices(&one[at], &other[at]))
}

/// The columns of a row that names its source and its target: `Source`, `to_id`, `FromNodeId`.
pub(super) fn named_columns(row: &Row) -> Option<[usize; 2]> {
    let cells = row.cells.iter().take(MOST_COLUMNS);
    let words: Vec<_> = cells.map(|cell| letters(cell)).collect();
    let place = |word: &str, suffix: &str| {
        words
            .iter()
            .position(|cell| cell.strip_suffix(suffix) == Some(word))
    };
    let suffixes = ["", "id", "node", "nodeid", "name", "vertex", "user"];
    PAIRS.iter().find_map(|(a, b)| {
        suffixes
            .iter()
            .find_map(|suffix| Some([place(a, suffix)?, place(b, suffix)?]))
    })
}

pub(super) fn names_ends(row: &Row) -> bool {
    named_columns(row).is_some()
}

/// Each two columns whose names differ only in a word for the end, as `Interactor A` and
/// `Interactor B` do. `V1, V2, V3` are no pair, and nor are `start_time` and `end_time`.
pub(super) fn paired_columns(row: &Row) -> Vec<[usize; 2]> {
    let cells = &row.cells[..row.cells.len().min(MOST_COLUMNS)];
    let names: Vec<_> = cells.iter().map(|cell| words(cell)).collect();
    let markers = MARKERS.split(' ').filter_map(|pair| pair.split_once('/'));
    let is_pair = |&[a, b]: &[usize; 2]| {
        let Some(at) = difference(&names[a], &names[b]) else {
            return false;
        };
        let ends = (&*names[a][at], &*names[b][at]);
        let mut stem = names[a]
            .iter()
            .enumerate()
            .filter(|&(place, _)| place != at);
        let is_sibling = |at: usize| at != a && at != b && are_of_a_series(&cells[a], &cells[at]);
        let has_sibling = || (0..cells.len()).any(is_sibling);
        let is_index = ends.0.starts_with(char::is_numeric);
        let is_series = (is_index || names[a].len() > 1 || ends.0 == "a") && has_sibling();
        (PAIRS.contains(&ends) || markers.clone().any(|pair| pair == ends))
            && !stem.any(|(_, word)| {
                is_among(word, OTHER_WORDS) || is_among(word, WEIGHT_WORDS) && word.len() > 1
            })
            && !(is_index && names[a].len() == 1)
            && !is_series
    };
    let columns = 0..cells.len();
    let pairs = columns
        .clone()
        .flat_map(|a| columns.clone().map(move |b| [a, b]));
    let mut pairs: Vec<_> = pairs.filter(is_pair).collect();
    // Databases of interactions give a gene in several ways, of which only the symbol is never missing.
    pairs.sort_by_key(|&[a, _]| !names[a].iter().any(|word| word == "symbol"));
    pairs
}

/// Whether a cell reads like `node`, `user_id` or `Protein B`.
pub(super) fn is_node_word(cell: &str) -> bool {
    let word = letters(cell);
    let endings = ["", "a", "b", "i", "j", "id", "ida", "idb", "name"];
    let is_form_of = |stem| {
        word.strip_prefix(stem)
            .is_some_and(|rest| endings.contains(&rest))
    };
    NODE_WORDS.split(' ').any(is_form_of)
}

/// Whether a cell reads like `Weight` or `edge_weight`.
pub(super) fn is_weight_word(cell: &str) -> bool {
    is_among(&cell.to_lowercase(), WEIGHT_WORDS) || words(cell).iter().any(|word| word == "weight")
}

/// Whether a cell reads like `time`, `edge_id` or `Unnamed: 0`, or is empty.
pub(super) fn is_other_word(cell: &str) -> bool {
    let words = words(cell);
    let mut telling = words
        .iter()
        .filter(|word| !matches!(word.as_str(), "id" | "0" | "no" | "number"));
    let is_other = telling
        .next_back()
        .is_some_and(|word| is_among(word, OTHER_WORDS));
    cell.is_empty() || is_other || is_among(&letters(cell), "edgeid no nr")
}

/// Whether a cell reads like `Row`, `call_id` or `week`, whose numbers measure nothing.
pub(super) fn is_serial_word(cell: &str) -> bool {
    let serials = "id line row rowid rownum record seq serial hour week wave period start end";
    words(cell)
        .iter()
        .rfind(|word| !is_among(word, "number num no nr"))
        .is_some_and(|word| is_among(word, serials))
}

pub(super) fn is_attribute_word(cell: &str) -> bool {
    is_among(&letters(cell), ATTRIBUTE_WORDS)
}

/// Whether a cell reads like `friend1` or `Neighbours`.
pub(super) fn is_neighbour_word(cell: &str) -> bool {
    is_among(
        letters(cell).trim_end_matches('s'),
        "friend neighbor neighbour alter contact nominee nomination nom choice peer",
    )
}

/// Whether a cell reads like `ego` or `respondent_id`, who names others in a survey.
pub(super) fn is_ego(cell: &str) -> bool {
    let egos = "ego respondent nominator";
    is_among(letters(cell).trim_end_matches("id"), egos) && !cell.contains(char::is_numeric)
}

/// Whether a cell reads like `alter_b`, `Best friend 2` or `target3`, one of several who are named.
pub(super) fn is_alter(cell: &str) -> bool {
    let is_stem = |word| is_neighbour_word(word) || is_among(word, "target to name recipient");
    match &words(cell)[..] {
        [.., stem, index, id] if id == "id" => index.len() <= 2 && is_stem(stem),
        [.., stem, index] if index.len() == 1 || index.parse::<u8>().is_ok() => is_stem(stem),
        [rank] => is_among(rank, RANKS) || is_neighbour_word(rank),
        [rank, stem] if is_among(rank, RANKS) => is_neighbour_word(stem),
        _ => is_neighbour_word(cell),
    }
}

/// Whether a cell reads like `id`, `node` or `name`.
pub(super) fn is_key_word(cell: &str) -> bool {
    is_among(
        &letters(cell),
        "id node nodeid name vertex label index unnamed",
    )
}

/// Whether a cell is any word that heads a column.
pub(super) fn is_known_word(cell: &str) -> bool {
    // R prints `[,1]` above a column that has no name.
    cell.starts_with("[,") || is_node_word(cell) || is_weight_word(cell) || is_other_word(cell)
}

// The server's answers, as `src/serve/answers/` writes them. A field that ends in `Html` is markup
// that the library has escaped. Every other string is text.

/** A number of readings, in digits. It may be too large for a `number`. */
type Count = string;

interface Place {
  file: string;
  line: number;
  /** In characters, counted from one. */
  column: number;
  length: number;
}

interface Problem {
  isError: boolean;
  message: string;
  help?: string | null;
  place?: Place | null;
  /** The line that it is about. */
  text?: string | null;
  related: { place: Place; caption: string }[];
}

interface Figures {
  isRunning: boolean;
  all: number;
  done: number;
  good: { total: number; parsed: number };
  bad: { total: number; parsed: number };
  wrong: number;
  gained: number;
  lost: number;
  changed: number;
}

interface Status {
  revision: number;
  version: number;
  isLoading: boolean;
  name: string;
  /** `null` until a grammar has loaded. */
  size: string | null;
  files: string[];
  errors: Problem[];
  corpus: string | null;
  figures: Figures | null;
  choicesFile: string;
}

interface Parse {
  isGivenUp: boolean;
  count: Count | null;
  atLeast: Count;
  hasMore: boolean;
  notes: string[];
  readings: { treeHtml: string; score: number }[];
}

/** Some words, by the positions before and after them. */
interface Span {
  start: number;
  end: number;
}

interface Discriminant extends Span {
  choice: string;
  name: string;
  place: Place;
  readings: Count;
}

interface Cell extends Span {
  firstEdge: number;
  edges: number;
  labels: string[];
  fitsRoot: boolean;
}

interface Edge extends Span {
  id: number;
  label: string | null;
  derivations: string[];
  fitsRoot: boolean;
}

interface Attempt {
  rule: number;
  name: string;
  text: string | null;
  place: Place | null;
  failure: string | null;
  fitting: number;
}

interface Row {
  line: number;
  sentence: string;
  section: string | null;
  isGrammatical: boolean | null;
  expected: Count | null;
  outcome: {
    readings: Count | null;
    earlier: Count | null;
    change: "gained" | "lost" | "changed" | null;
    isMet: boolean | null;
    problem: string | null;
  } | null;
  cause: { message: string; places: Place[] } | null;
}

interface Statement {
  description: string;
  isEquation: boolean;
  place: Place;
}

/** By the name of the question. */
interface Answers {
  status: Status;
  parse: Parse;
  why: { whyHtml: string; isAsBefore: boolean };
  meaning: { mrsHtml: string | null; term: string | null };
  generate: { sentences: string[]; hasMore: boolean; notes: string[] };
  discriminants: { parse: Parse; total: Count; words: string[]; discriminants: Discriminant[] };
  save: { file: string };
  sign: { signHtml: string; label: string | null; name: string; words: string; place: Place | null };
  statements: { statements: Statement[]; typeName: string | null };
  chart: { words: string[]; cells: Cell[] };
  edges: { edges: Edge[] };
  edge: { treeHtml: string | null };
  rules: { total: number; rules: Attempt[] };
  attempt: { attemptHtml: string };
  types: { total: number; names: string[] };
  type: {
    name: string;
    isAdded: boolean;
    place: Place | null;
    documentation: string | null;
    children: string[];
    hierarchyHtml: string;
    signHtml: string | null;
  };
  corpus: { figures: Figures; warnings: string[]; matching: number; rows: Row[] };
  stop: object;
  rerun: object;
  source: { from: number; total: number; lines: string[]; isOutdated: boolean };
  warnings: { total: number; warnings: Problem[] };
  words: { words: string[] };
}

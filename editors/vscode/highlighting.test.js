// Runs the grammars in syntaxes/ through VS Code's own tokeniser.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async (scope) => require(`./syntaxes/${scope.split(".")[1]}.json`),
});

// The pieces of a text that each scope is given to, and how deep the text ends.
async function highlight(language, text) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  const pieces = {};
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (const { scopes, startIndex, endIndex } of tokens) {
      const scope = scopes.at(-1).split(".").slice(0, -1).join(".");
      (pieces[scope] ??= []).push(line.slice(startIndex, endIndex));
    }
    state = ruleStack;
  }
  return { of: (scope) => (pieces[scope] ?? []).join(" "), depth: state.depth };
}

test("gsy: keywords only where they are keywords, and features apart from types", async () => {
  const { of } = await highlight(
    "gsy",
    `/// A word.
     type word := head & [HEAD.NUM ~sg, COMPS <rule, #x>,
       A != B, SIGNS <+, ->]; // not "a string"
     rule é-1: S but [X f(a, b)]->^VP, "to; //";`,
  );
  assert.equal(of("keyword.control"), "type rule but");
  assert.equal(of("entity.name.type"), "word");
  assert.equal(of("entity.name.function"), "é-1");
  assert.equal(of("variable.other.property"), "HEAD NUM COMPS A B SIGNS X");
  assert.equal(of("support.type"), "head sg rule + - S f a b VP");
  assert.equal(of("string.quoted.double"), '"to; //"');
  assert.equal(of("comment.line.documentation"), "/// A word.");
});

test("tdl: an unclosed bracket ends at the next definition", async () => {
  const { of } = await highlight("tdl", 'a := b & [ F.G < c, #t >, H "x" ; note\nd :+ [ I e ].');
  assert.equal(of("entity.name.type"), "a d");
  assert.equal(of("variable.other.property"), "F.G H I");
  assert.equal(of("support.type"), "b c e");
});

test("nltk: a term's brackets and arrows are part of the term", async () => {
  const { of } = await highlight("nltk", "S[+Q, SEM=<(a -> b)>] -> NP[NUM=sg] '#' # note");
  assert.equal(of("entity.name.type"), "S NP");
  assert.equal(of("variable.other.property"), "+Q SEM NUM");
  assert.equal(of("string.other.term"), "<(a -> b)>");
  assert.equal(of("comment.line.number-sign"), "# note");
});

test("every grammar of the project ends with nothing left open", async () => {
  const folder = path.join(__dirname, "../../grammars");
  const languages = { ".gsy": "gsy", ".tdl": "tdl", ".fcfg": "nltk" };
  const files = fs.readdirSync(folder, { recursive: true });
  const grammars = files.filter((file) => path.extname(file) in languages);
  assert.ok(grammars.length > 20);
  for (const file of grammars) {
    const text = fs.readFileSync(path.join(folder, file), "utf8");
    assert.equal((await highlight(languages[path.extname(file)], text)).depth, 1, file);
  }
});

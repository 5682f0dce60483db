#!/bin/sh
# Fills fuzz/corpus with a first input or more for each target, cut from the project's grammars.
set -eu
cd "$(dirname "$0")"
grammars=../grammars
tdl=$grammars/tdl

# seed TARGET: keeps standard input as one seed.
seed() {
    mkdir -p "corpus/$1"
    cat >"corpus/$1/draft"
    mv "corpus/$1/draft" "corpus/$1/seed-$(cksum <"corpus/$1/draft" | cut -d' ' -f1)"
}

# seed_lines TARGET: keeps each line of standard input as a seed.
seed_lines() {
    while IFS= read -r line; do printf '%s' "$line" | seed "$1"; done
}

find $grammars -name '*.gsy' | while read -r file; do head -c 6000 "$file" | seed gsy; done
for file in "$grammars"/nltk/*cfg; do seed nltk <"$file"; done
grep -rhoE --include='*.gsy' '\[[^][]*\]' $grammars | sort -u | head -n 60 |
    sed 'p; s/.*/& ? ~&/p; s/ ? / but /p; s/.*/satisfiable(& | <#x . #x>)/' | seed_lines query

for file in types lexicon inflection; do seed tdl <$tdl/$file.tdl; done
for file in $grammars/german.gsy $tdl/types.tdl $grammars/nltk/harbour.fcfg; do
    head -c 3000 "$file" | seed draft
done
seed config <$tdl/ace/config.tdl
cat $grammars/lkb/globals.lsp $grammars/lkb/script | seed lkb
seed irregulars <$tdl/irregs.tab
seed vpm <$tdl/semi.vpm
seed repp <$tdl/tokens.rpp
printf ':[ ]+\n=[0-9]+\n#1\n!(\\w)([,.])\t\\1 \\2\n#\n>1\n' | seed repp
printf '(\\w+)(?=s\\b)|[[:upper:]]{2,3}?\\1\nThe herons waited.' | seed pattern
printf '(1) [1 (1) ^ subject-head personal-lex past-tense] 0.5\n(2) [1 (0) personal-lex "she"] -1\n' |
    seed mem
printf '%s\n' 'tags 2' '0 . 1 -1' '1 NN 1 -1' 'words 1' '0 "She" 1 1' '> 1 NN 0' 'hmm states 4' \
    'state 0 0 0' 'state 1 0 1' '> 0 -1' 'state 0 1 0' 'state 1 1 2' '> 0 -1' '> 1 -2' | seed tagger
printf '(1, 0, 1, <0:3>, 1, "she" "She", 0, "null", "PRP" 0.9) (2, 1, 2, 1, "flew", 0, "null")' |
    seed yy
printf '%s\n' '[ LTOP: h0 INDEX: e2 [ e TENSE: past ]' \
    ' RELS: < [ "named"<0:3> LBL: h4 CARG: "Kim" ARG0: x3 ] [ _walk_v LBL: h1 ARG0: e2 ARG1: x3 ] >' \
    ' HCONS: < h0 qeq h1 > ICONS: < e2 topic x3 > ]' | seed mrs
printf 'variables:\n  u.\n  x < i & p : NUM number.\npredicates:\n  a < b & c.\n  d < b & c.\ninclude: other.smi\n' |
    seed sem_i

head -c 400 ../corpora/german.txt | seed corpus
head -c 400 ../corpora/turkish.txt | gzip -n | seed corpus
printf 'Pets;;\nid;sentence;ok\n1;"a\n""b""";y\n2;*c d;n\n' | seed corpus
printf 'Lines: orth gloss\n\nSource: a\nJudgment: u\nher saw\n3SG see\n' | seed corpus
printf 'Pets\n; all\n(1) a. She flew.\n  b. ?Her flew.\n' | seed corpus
printf '## Kinds\r\n2: [she [saw it]]\r\n*her saw\r\n' | iconv -t UTF-16 | seed corpus
printf '{"id":1,"input":"she","status":"parsed","readings":1,"results":[%s]}\n' \
    '{"derivation":"(1 she 0.0 0 1 (\"she\"))","mrs":"[ ]"}' | seed run
printf '%s\n' 'item:' ' i-id :integer' ' i-input' ' i-wf' 'parse:' ' parse-id' ' i-id' ' readings' ' error' \
    'result:' ' parse-id' ' derivation' ' mrs' '%1@she\sflew@1' '%1@1@1@' '%1@(1 she 0 0 1 ("she"))@[ ]' |
    seed run
printf '%s' '(3 S 0.0 0 2 (1 N 0.0 0 1 ("kim")) (2 V 0.0 1 2 ("naps")))' | seed derivation
printf '# Trees\na a a\t+S@0:2 -N#2@0:2\na and a a\t-S@0:3\n' | seed treebank

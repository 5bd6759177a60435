% Spanish nouns. Build with:  lexfst sfst --make nouns.fst -o nouns.net
#include "symbols.fst"

ALPHABET = [#letter#] [#gender#]:<>
$stem$ = "nouns.lex" || .*

% Nouns for living beings have both genders.
$stem$ = $stem$ | (gat | niñ) (o <m>:<> | o:a <f>:<>)

$number$ = <sg>:<> | {<pl>}:{<+>s}

$stem$ $number$ || "<spelling.a>"

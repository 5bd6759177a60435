% Spelling changes at <+>, the place where the plural s is added.
#include "symbols.fst"

% The plural has an e after a consonant: papel, papeles.
ALPHABET = [#letter#] <+>
$vowel$ = {<+>}:{<+>e} ^-> ([#consonant#] __ s)

% A last syllable that is no longer last loses its accent: canción, canciones.
$accent$ = [áéíóú]:[aeiou] ^-> (__ [ns] <+> e)

% z is spelt c before e: luz, luces.
ALPHABET = [#letter#] <+>:<> z:c
$z$ = z <=> c (<+>:<> e)

$vowel$ || $accent$ || $z$

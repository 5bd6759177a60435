% Symbol sets that both programs include.
#vowel# = aeiouáéíóú
#consonant# = bcdfghjklmnñpqrstvxyz
#letter# = #vowel# #consonant#
#gender# = <m><f>

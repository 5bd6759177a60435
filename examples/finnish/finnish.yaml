Tests:
  Gradation:
    katu+N+Sg+Gen: kadun
    kauppa+N+Sg+Ine: kaupassa
    kaupunki+N+Pl+Nom: kaupungit
    leipä+N+Sg+Gen: leivän
    ranta+N+Sg+Ade: rannalla
    silta+N+Sg+Ade: sillalla
    tyttö+N+Sg+Gen: tytön
  Strong grade:
    kukka+N+Sg+Par: kukkaa
    pöytä+N+Sg+Ill: pöytään
    tyttö+N+Sg+Ess: tyttönä

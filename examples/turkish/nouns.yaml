Tests:
  Harmony:
    ev+N+Pl+Loc: evlerde
    okul+N+P1Sg+Acc: okulumu
    ütü+N+Acc: ütüyü
  Stems that change:
    kitap+N+Acc: [kitabı, ~kitapı]
    kitap+N+Abl: kitaptan
    çocuk+N+Dat: çocuğa
    renk+N+Acc: rengi
    burun+N+P1Sg+Nom: burnum
    araba+N+P1Sg+Loc: arabamda

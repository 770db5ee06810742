# Frozen with release 1.1.0, as are the files beside it. Never edit them. The data is synthetic.
format: 1
references:
  house: "Synthetic design rules, 2026."
tables:
  flats:
    title: Flats
    key: name
    headings: [name, b (mm), s (mm)]
    rows: [[F100, 100, 12], [F120, 120, 20]]
calculations:
  tie:
    title: {en: Resistance of a tie, ru: Несущая способность тяжа}
    inputs:
      N: {unit: kN, description: Tensile force}
      N_ser: {unit: kN, same_as: N}
      f_y: 235 MPa
      size: {word: F100}
    steps:
      - {require: N_ser <= N, description: The service force is the lesser}
      - flat = flats[size]
      - if: flat.s > 16 mm
        then: [k = 0.95]
        else: [k = 1]
      - {let: N_R = k * flat.b * flat.s * f_y, unit: kN, source: "@house (1)"}
      - {check: N <= N_R, name: tension}

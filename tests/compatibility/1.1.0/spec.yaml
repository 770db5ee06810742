# Frozen with release 1.1.0, as are the files beside it. Never edit them. The data is synthetic.
format: 1
include: [house.yml, "probare:en1992-1-1@1"]
report:
  title: Frozen spec of release 1.1.0
  revision: A
  date: 2026-12-25
  purpose: To hold the keys that this release adds.
structure:
  name: Canopy
  assumptions: [All figures are synthetic.]
references:
  tests: "Synthetic tests of concrete, 2026."
tables:
  forces:
    data: forces.csv
    key: [Tie, Output Case]
    where: {Output Case: [ULS1, ULS2]}
    columns:
      N: {column: P, scale: -1}
parameters:
  size: {word: F120}
  f_ck: 30 MPa
  t: 0 year
  f: {distribution: weibull, location: 200 MPa, shape: 5, scale: 90 MPa}
  Q: {distribution: lognormal, mean: 200 kN, cov: 0.15}
  r: {distribution: triangular, lower: 0 1/year, mode: 0.002 1/year, upper: 0.005 1/year}
  R: {distribution: lognormal, mean: 520 kN, cov: 0.1}
statistics:
  coupons:
    method: sample
    values: {values: [412, 398, 431], unit: MPa}
    distribution: lognormal
    known_cov: 0.05
  weld: {method: sn_curve, form: dnv, edition: 2024, category: D}
  reserve: {method: response, expression: R - Q, unit: kN}
loads:
  gauge:
    method: cycles
    data: logger.dat
    stress: {column: Strain, scale: 210 GPa}
    missing: -7999
    counting: full_cycles
    brief: true
  wind:
    method: psd
    frequency: {values: [0, 1, 2, 3], unit: Hz}
    density: {values: [0, 8, 2, 0], unit: MPa^2/Hz, scale: 1}
    duration: 1 h
  work: {method: duty, period: 1 year, cases: [{spectrum: gauge, rate: 10 1/day}]}
design:
  concrete:
    method: calculation
    steps:
      - heading: Tensile strength
      - text: It follows from $f_ck$, as **@tests** confirm.
      - {let: f_ctm = 0.3 * f_ck^(2/3), taking: {f_ck: MPa}, unit: MPa}
  beam:
    method: calculation
    use: ec2_bending
    with: {b: 300 mm, h: 500 mm, d: 450 mm, f_ck: = f_ck, f_yk: 500 MPa, A_s: 12 cm^2, M_Ed: 180 kN*m}
    show: results
  ties: {method: schedule, of: tie, table: forces, group_by: Tie, with: {N: = row.N, size: = row.Size}}
  real: {method: calculation, use: tie, with: {N: = Q, f_y: = f, size: = size}}
durability:
  toe: {method: miner, curve: weld, spectrum: work, service_life: 20 year}
  gusts: {method: miner, curve: weld, spectrum: wind, service_life: 1 year}
  crack:
    method: crack_growth
    geometry: edge
    width: 120 mm
    initial_size: 2 mm
    law: [{exponent: 3, rate: 5.2e-13 mm, at: 1 N/mm^1.5}]
    spectrum: work
    critical_size: 30 mm
reliability:
  yielding: {method: limit_state, g: real.margin.tension, solver: form}
  proven: {method: limit_state, g: R - Q, given: [R > 400 kN], target_cov: 0.05}
  hanger: {method: margin, resistance: R, load: Q}
  hangers:
    method: system
    elements:
      pair: {of: hanger, copies: 2, arrangement: parallel, common: [Q]}
    works: pair
  ageing:
    method: reliability_in_time
    g: R * (1 - r * t) - Q
    time: t
    until: 10 year
    step: 2.5 year
    renewed: [Q]
    measured: [{at: 5 year, value: r * t, reading: 0.01, error: 0.005}]
    target_cov: 0.05
checks:
  damage: {method: requirement, value: = toe.damage + gusts.damage, at_most: 1}
  safety: {method: reliability_target, of: yielding, norm: en1990, class: RC2, reference_period: 50 year}
chapters:
  - {title: Ties, blocks: [ties, real]}
  - {title: Concrete, blocks: [concrete, beam], appendix: true}
summary: [ties.utilisation, yielding.beta, crack.life]

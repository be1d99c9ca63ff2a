version: 2

seeds:
  - name: agreement_tracks
    description: The tracks that an agreement could be in, by its start.
    config:
      meta:
        key: [track, effective_from]
    columns:
      - name: track
        data_type: varchar
        description: The track or BASIC level.
        config: {meta: {kind: choice, choices: ["1", "1+", "2", "3", A, B, C, D, E, ENHANCED]}}
      - name: first_basic_agreement_only
        data_type: boolean
        description: True where only an ACO's first BASIC agreement may be in it.
      - {name: effective_from, data_type: date, description: The earliest start of an agreement.}
      - {name: effective_to, data_type: date, description: The latest. Blank while it stands.}
      - {name: citation, data_type: varchar, description: The paragraph or CMS source.}
      - {name: basis, data_type: varchar, description: "published, secondary, checked, fitted or unconfirmed."}

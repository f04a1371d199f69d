graph [
  node [
    id 0
    label "Zo&#235; &#34;Z&#34; K"
  ]
  node [
    id 1
    label "a&#38;b"
  ]
  node [
    id 2
    label "007"
  ]
  node [
    id 3
    label "7"
  ]
  node [
    id 4
    label "Smith, J."
  ]
  node [
    id 5
    label "alone"
  ]
  edge [
    source 0
    target 1
    weight 2.5
  ]
  edge [
    source 0
    target 2
    weight 2.5
  ]
  edge [
    source 1
    target 2
    weight 2.5
  ]
  edge [
    source 2
    target 3
    weight 2.5
  ]
  edge [
    source 3
    target 4
    weight 2.5
  ]
]

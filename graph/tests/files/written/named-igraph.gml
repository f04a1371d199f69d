Creator "igraph version 1.0.0 Mon Dec 21 09:27:24 2026"
Version 1
graph
[
  directed 0
  node
  [
    id 0
    name "Zoë &quot;Z&quot; K"
  ]
  node
  [
    id 1
    name "a&amp;b"
  ]
  node
  [
    id 2
    name "007"
  ]
  node
  [
    id 3
    name "7"
  ]
  node
  [
    id 4
    name "Smith, J."
  ]
  node
  [
    id 5
    name "alone"
  ]
  edge
  [
    source 1
    target 0
    capacity 2.5
  ]
  edge
  [
    source 2
    target 1
    capacity 2.5
  ]
  edge
  [
    source 3
    target 2
    capacity 2.5
  ]
  edge
  [
    source 2
    target 0
    capacity 2.5
  ]
  edge
  [
    source 4
    target 3
    capacity 2.5
  ]
]

graph [
  node [ id 1 label "Ansa" ] node [ id 2 label "Brekka" ] node [ id 3 label "Calder" ]
  edge [ source 1 target 2 cost 3 reliability 0.9 ]
  edge [ source 2 target 3 cost 4 reliability 0.8 ]
  edge [ source 3 target 1 cost 5 reliability 0.7 ]
]

# A machine
M

State size (State set will be (0,1....,size-1)):
2

Marker states:
0

Vocal states:

Forcible events:
11

Transitions:
0 11 1  # go
1 10 0  1 0 1

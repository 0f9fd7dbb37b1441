// A plane channel between two cooled plates, seen from the side. Lengths are in metres.
// channel.toml names the groups at the end of this file.

DefineConstant[
  gap = {0.01, Units "m", Min 0.002, Max 0.05, Name "Gap between the plates"},
  length = {0.5, Units "m", Min 0.05, Max 5, Name "Length of the plates"}
];

Point(1) = {0, 0, 0};
Point(2) = {length, 0, 0};
Point(3) = {length, gap, 0};
Point(4) = {0, gap, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};

// The coarse mesh: 60 by 24 cells, smaller near the inlet and the plates. boilerlab refines it by itself.
Transfinite Curve{1, 3} = 61 Using Progression 1.04;
Transfinite Curve{2, 4} = 25 Using Bump 0.5;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("in") = {4};
Physical Curve("out") = {2};
Physical Curve("walls") = {1, 3};
Physical Surface("air") = {1};

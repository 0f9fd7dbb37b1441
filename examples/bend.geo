// A square flue duct that turns through 90 degrees, between two straight legs. Lengths are in metres.
// The flow is symmetric about the plane of the bend, z = 0, so only the half above it is drawn.

DefineConstant[
  side = {0.05, Units "m", Min 0.03, Max 0.2, Name "Side of the duct"},
  radius_ratio = {2, Min 1.2, Max 5, Name "Radius of the centre line, in sides"}
];
radius = radius_ratio * side;

// The inlet, at x = -2 sides. The gas flows along x, and turns towards y.
Point(1) = {-2 * side, -side / 2, 0};
Point(2) = {-2 * side, 0, 0};
Point(3) = {-2 * side, side / 2, 0};
Point(4) = {-2 * side, side / 2, side / 2};
Point(5) = {-2 * side, 0, side / 2};
Point(6) = {-2 * side, -side / 2, side / 2};
Line(1) = {1, 2};  // Each line runs away from a wall, so that one progression grades them all.
Line(2) = {3, 2};
Line(3) = {4, 3};
Line(4) = {4, 5};
Line(5) = {6, 5};
Line(6) = {6, 1};
Line(7) = {5, 2};
Curve Loop(1) = {1, -7, -5, 6};
Curve Loop(2) = {-2, -3, 4, 7};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

// The coarse mesh. The cells on the walls are thin, since kOmegaSST needs y+ near 1.
Transfinite Curve{1:7} = 12 Using Progression 1.55;
Transfinite Surface{1, 2};
Recombine Surface{1, 2};

// Each extrusion gives six numbers for each surface: its far end, its volume, and its four sides.
a[] = Extrude {2 * side, 0, 0} { Surface{1, 2}; Layers{6}; Recombine; };
b[] = Extrude {{0, 0, 1}, {0, radius, 0}, Pi / 2} { Surface{a[0], a[6]}; Layers{12}; Recombine; };
c[] = Extrude {0, 2 * side, 0} { Surface{b[0], b[6]}; Layers{6}; Recombine; };

Physical Surface("in") = {1, 2};
Physical Surface("out") = {c[0], c[6]};
Physical Surface("middle") = {a[2], b[2], c[2], a[8], b[8], c[8]};
Physical Surface("outer") = {a[5], b[5], c[5]};
Physical Surface("inner") = {a[9], b[9], c[9]};
Physical Surface("top") = {a[4], b[4], c[4], a[10], b[10], c[10]};
Physical Volume("flue") = Volume{:};

// A quarter of a square column's cross-section, in metres: gmsh -2 -format msh22 column.geo
DefineConstant[size = 0.005];
half = 0.15;
Point(1) = {0, 0, 0, 3 * size};
Point(2) = {half, 0, 0, size};
Point(3) = {half, half, 0, size};
Point(4) = {0, half, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Curve("exposed") = {2, 3};
Physical Surface("concrete") = {1};

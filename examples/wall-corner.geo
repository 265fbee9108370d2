// A corner of an outer wall, from above, in millimetres: gmsh -2 -format msh22 wall-corner.geo
DefineConstant[size = 45];
leg = 1200;
depth[] = {0, 100, 340, 355}; // from the outside: insulation, brick, plaster
For i In {0:3}
  Point(10 * i + 1) = {leg, depth[i], 0, size};
  Point(10 * i + 2) = {depth[i], depth[i], 0, size / 2};
  Point(10 * i + 3) = {depth[i], leg, 0, size};
  Line(10 * i + 1) = {10 * i + 1, 10 * i + 2};
  Line(10 * i + 2) = {10 * i + 2, 10 * i + 3};
EndFor
For i In {1:3}
  Line(10 * i + 3) = {10 * i - 7, 10 * i + 3};
  Line(10 * i + 4) = {10 * i + 1, 10 * i - 9};
  Curve Loop(i) = {10 * i - 9, 10 * i - 8, 10 * i + 3, -(10 * i + 2), -(10 * i + 1), 10 * i + 4};
  Plane Surface(i) = {i};
EndFor
Physical Curve("outside") = {1, 2};
Physical Curve("inside") = {31, 32};
Physical Surface("insulation") = {1};
Physical Surface("brick") = {2};
Physical Surface("plaster") = {3};

#include "numerics/io/config_file.hpp"
#include "numerics/io/markup.hpp"
#include "numerics/io/matrix_market.hpp"
#include "numerics/io/mesh_file.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace parareal {
namespace {

/// The unit tetrahedron in Gmsh's format 2.2, with unordered node numbers, an unused node, and its cell in two regions.
const std::string gmsh2 = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
2 1 "hot side"
3 1 "body" more
$EndPhysicalNames
$Nodes
5
40 0 0 1.0
10 0 0 0
99 7 7 7
20 1 0 0
30 0 1 0
$EndNodes
$Elements
3
1 2 2 1 1 10 20 30
2 4 2 1 1 10 20 30 40
3 4 2 2 1 10 20 30 40
$EndElements
)";

/// The unit tetrahedron in Gmsh's format 4.1, with one face that belongs to two boundaries.
const std::string gmsh4 = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$Entities
0 0 1 1
1 0 0 0 1 1 0 2 1 5 0
1 0 0 0 1 1 1 1 1 1 1
$EndEntities
$Nodes
1 4 1 4
3 1 0 4
1
2
3
4
0 0 0
1 0 0
0 1 0
0 0 1.0
$EndNodes
$Elements
2 2 1 2
2 1 2 1
1 1 2 3
3 1 4 1
2 1 2 3 4
$EndElements
)";

/// The unit tetrahedron in Medit's format.
const std::string medit = "MeshVersionFormatted 2\n# Tetrahedra 9\nDimension\n3\nTetrahedra 1\n2 1 3 4 1\n"
                          "Vertices\n4\n0 0 0 0\n1 0 0 0\n0 1 0 0\n0 0 1.0D0 0\nCorners 1\n1\nTriangles 1\n1 2 3 1\n";
/// The corners of the unit tetrahedron, as a TetGen .node file.
const std::string nodes = "# nodes\n4 3 0 0\n0 0 0 0\n1 1 0 0 # here\n2 0 1 0\n3 0 0 1.0\n";
/// A symmetric 2 × 2 matrix in Matrix Market format.
const std::string matrix = "%%MatrixMarket matrix coordinate real symmetric\n% note\n\n2 2 2\n1 1 3.0\n2 1 -1.5D0\n";

/// Returns `text` with every occurrence of `from` replaced by `to`.
std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Returns the text with the various line ends, encodings and cases in which editors and systems save it, each decoded.
std::vector<LoadedFile> forms_of(const std::string& text) {
  std::string little = "\xff\xfe";
  std::string big = "\xfe\xff";
  for (const char c : replaced(text, "\n", "\r\n")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  std::vector<LoadedFile> forms;
  for (const std::string& form :
       {text, replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), replaced(text, "\n", " \t\n\n"),
        "\xef\xbb\xbf" + text, little, big, little.substr(2), text.substr(0, text.size() - 1), lowered(text)}) {
    forms.push_back({"file", decoded(form)});
  }
  return forms;
}

void expect_unit_tetrahedron(const Mesh& mesh) {
  EXPECT_EQ(mesh.vertices.size(), 4);
  EXPECT_EQ(mesh.cells.size(), 1);
  EXPECT_DOUBLE_EQ(volume(mesh), 1.0 / 6);
  EXPECT_EQ(mesh.boundaries.at(1).members.size(), 1);
}

/// Expects that `parse` refuses `text` with an InputError in which the regular expression `message` is found.
template <class Parse> void expect_refusal(Parse parse, const std::string& text, const std::string& message) {
  try {
    (void)parse(LoadedFile{"file", text});
    ADD_FAILURE() << "accepted, though expected: " << message;
  } catch (const InputError& error) {
    EXPECT_TRUE(testing::internal::RE::PartialMatch(error.what(), message.c_str())) << error.what();
  }
}

TEST(Meshes, ReadTheSameHoweverTheyWereSaved) {
  for (const LoadedFile& form : forms_of(gmsh2)) {
    const Mesh mesh = parse_gmsh(form);
    expect_unit_tetrahedron(mesh);
    EXPECT_EQ(mesh.boundaries.at(1).name, "hot side");
    EXPECT_EQ(mesh.regions.at(1).name, "body");
    EXPECT_EQ(mesh.regions.at(2).members.size(), 1);
  }
  for (const LoadedFile& form : forms_of(gmsh4)) {
    expect_unit_tetrahedron(parse_gmsh(form));
    EXPECT_EQ(parse_gmsh(form).boundaries.at(5).members.size(), 1);
  }
  for (const LoadedFile& form : forms_of(medit)) {
    EXPECT_EQ(kind_of(form.text), FileKind::medit);
    expect_unit_tetrahedron(parse_medit(form));
  }
  for (const LoadedFile& form : forms_of(nodes)) {
    expect_unit_tetrahedron(
        parse_tetgen(form, {"ele", "1 4 1\n0 0 1 2 3 2.0\n"}, LoadedFile{"face", "1 1\n0 0 1 2 1"}));
  }
}

TEST(Meshes, BinaryGmshMayHaveFourByteSizesAndEitherByteOrder) {
  for (const bool swapped : {false, true}) {
    const auto raw = [&]<class T>(std::initializer_list<T> values) {
      std::string bytes;
      for (const T value : values) {
        const auto own = std::bit_cast<std::array<char, sizeof(T)>>(value);
        swapped ? bytes.append(own.rbegin(), own.rend()) : bytes.append(own.begin(), own.end());
      }
      return bytes;
    };
    const Mesh mesh = parse_gmsh({"file", "$MeshFormat\n4.1 1 4\n" + raw({1}) + "\n$EndMeshFormat\n$Nodes\n" +
                                              raw({1, 3, 1, 3, 2, 1, 0, 3, 1, 2, 3}) +
                                              raw({5., 0., 0., 5., 2., 0., 5., 0., 3.}) + "\n$EndNodes\n$Elements\n" +
                                              raw({1, 1, 1, 1, 2, 1, 2, 1, 1, 1, 2, 3}) + "\n$EndElements\n"});
    EXPECT_EQ(mesh.dimension, 2);
    EXPECT_DOUBLE_EQ(volume(mesh), 3);
  }
}

TEST(Meshes, FaultsAreNamedWithTheirLine) {
  expect_refusal(parse_gmsh, gmsh2.substr(0, gmsh2.size() - 17), "file:21: .*truncated");
  expect_refusal(parse_gmsh, replaced(gmsh2, "$Nodes\n5", "$Nodes\n4000000000"), "file:10: .*more than the remaining");
  expect_refusal(parse_gmsh, replaced(gmsh2, "1 10 20 30\n", "1 10 20 31\n"), "file:19: .*31 is out of range");
  expect_refusal(parse_gmsh, replaced(gmsh2, "0 0 1.0", "1 1 0"), "file:20: .*zero volume");
  expect_refusal(parse_gmsh, replaced(gmsh2, "1.0", "nan"), "file:11: .*NaN");
  expect_refusal(parse_gmsh, replaced(gmsh2, "1.0", "1,0"), "file:11: .*decimal comma");
  expect_refusal(parse_gmsh, replaced(gmsh2, "3 4 2 2 1 10", "3 7 2 2 1 99 10"), "file:21: .*pyramids");
  expect_refusal(parse_gmsh, replaced(gmsh4, "4.1", "4.0"), "version 4 is not supported");
  expect_refusal(parse_medit, medit + "Quadrilaterals 1\n1 2 3 4 0\n", "file:18: .*quadrilaterals");
  expect_refusal(
      [](const LoadedFile& file) {
        return parse_tetgen({"node", nodes}, file, {});
      },
      "1 4 0\n1 1 2 3 4\n", "file:2: .*out of range");
}

TEST(Meshes, OfAnyOrderAreUsedByTheirCornersOrRefusedByName) {
  const auto with_element = [](int type, std::size_t nodes) {
    std::string element = fmt::format("3 {} 2 2 1 10 20 30 40", type);
    for (std::size_t node = 4; node < nodes; ++node) {
      element += " 99";
    }
    return replaced(gmsh2, "3 4 2 2 1 10 20 30 40", element);
  };
  for (const auto& [type, nodes] : {std::pair{11, 10U}, {137, 16U}, {75, 286U}}) {
    const Mesh mesh = parse_gmsh({"file", with_element(type, nodes)});
    expect_unit_tetrahedron(mesh);
    EXPECT_EQ(mesh.warnings.size(), 1);
  }
  expect_refusal(parse_gmsh, with_element(90, 40), "file:21: .*prisms");
  expect_refusal(parse_gmsh, with_element(99, 32), "file:21: .*hexahedra");
  expect_refusal(parse_gmsh, with_element(35, 4), "file:21: .*polyhedra");
}

TEST(Meshes, WarnOfAVolumeThatWasSavedWithoutItsCells) {
  const Mesh mesh = parse_gmsh({"file", replaced(replaced(gmsh4, "3 1 4 1\n2 1 2 3 4\n", ""), "2 2 1 2", "1 1 1 1")});
  EXPECT_EQ(mesh.dimension, 2);
  EXPECT_NE(mesh.warnings.at(0).find("Physical Volume"), std::string::npos);
}

TEST(Meshes, MayCountMoreThanTheyListOrBeTiny) {
  EXPECT_EQ(parse_gmsh({"file", replaced(gmsh2, "$Nodes\n5", "$Nodes\n6")}).warnings.size(), 1);
  const Mesh tiny =
      parse_tetgen({"node", "4 3\n1 0 0 0\n2 1e-9 0 0\n3 0 1e-9 0\n4 0 0 1e-9"}, {"ele", "1 4\n1 1 2 3 4"}, {});
  EXPECT_DOUBLE_EQ(volume(tiny), 1e-27 / 6);
}

/// Reads a Matrix Market file, and returns all of its elements, row after row.
std::vector<double> dense(const LoadedFile& file) {
  const MatrixEntries read = parse_matrix_market(file);
  std::vector<double> values(read.rows * read.columns);
  for (const auto& entry : read.entries) {
    values[entry.row * read.columns + entry.column] = entry.value;
  }
  return values;
}

TEST(Matrices, ExpandTheirSymmetryWithoutDoublingTheDiagonal) {
  for (const LoadedFile& form : forms_of(matrix)) {
    EXPECT_EQ(dense(form), (std::vector{3., -1.5, -1.5, 0.}));
  }
  EXPECT_EQ(dense({"", "%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3"}), (std::vector{1., 2., 2., 3.}));
  EXPECT_EQ(dense({"", "%%MatrixMarket matrix array real skew-symmetric\n2 2\n4"}), (std::vector{0., -4., 4., 0.}));
  EXPECT_EQ(dense({"", "%%MatrixMarket matrix array integer general\n2 2\n1\n2\n3\n4"}), (std::vector{1., 3., 2., 4.}));
}

TEST(Matrices, FaultsAreNamedWithTheirLine) {
  expect_refusal(parse_matrix_market, replaced(matrix, "2 1 -", "3 1 -"), "file:6: .*out of the range");
  expect_refusal(parse_matrix_market, replaced(matrix, "2 2 2", "2 2 1"), "file:6: .*more than the 1 entries");
  expect_refusal(parse_matrix_market, replaced(matrix, "2 2 2", "2 2 99999999999"), "file:4: .*can hold");
  expect_refusal(parse_matrix_market, replaced(matrix, "3.0", "3,0"), "file:5: .*decimal comma");
  expect_refusal(parse_matrix_market, replaced(matrix, "1 1 3.0", "1 2 -1.5"), "both sides of the diagonal");
  expect_refusal(parse_matrix_market, replaced(matrix, "real", "complex"), "file:1: .*complex");
  expect_refusal(parse_matrix_market, replaced(matrix, "3.0\n2 1 -1.5D0", "1e308\n1 1 1e308"), "infinity");
}

TEST(Configs, ReadTheSameHoweverTheyWereSaved) {
  for (const LoadedFile& form : forms_of("; note\n[time]\nFine_Steps = 20 # few\nmesh = \"a #1.msh\"\n")) {
    const std::vector<Setting> settings = parse_config(form);
    ASSERT_EQ(settings.size(), 2);
    EXPECT_EQ(settings[0].name + "=" + settings[0].value, "fine-steps=20");
    EXPECT_EQ(settings[1].value, "a #1.msh");
  }
  expect_refusal(parse_config, "a = 1\nslices 4\n", "file:2: expected 'name = value'");
}

TEST(Words, NumbersSurviveWritingAndReading) {
  EXPECT_TRUE(rc::check([](double value) { RC_ASSERT(to_real(fmt::format("{}", value)) == value); }));
  EXPECT_EQ(to_real("1e-999"), 0);
  for (const char* word : {"", "1e999", "inf", "1.2.3", "+-1", "0x10", "1d"}) {
    EXPECT_FALSE(to_real(word)) << word;
  }
}

TEST(Markup, KeepsTextAsText) {
  EXPECT_EQ(xml_text("<a b=\"&\">"), "&lt;a b=&quot;&amp;&quot;&gt;");
  EXPECT_EQ(csv_text("=1,\"2\""), "\"'=1,\"\"2\"\"\"");
  EXPECT_EQ(command_line({"a", "it's $x"}), "a 'it'\\''s $x'");
}

} // namespace
} // namespace parareal

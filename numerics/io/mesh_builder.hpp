// Collects what any mesh file lists, checks it, and makes a Mesh of the cells of the highest dimension.
#pragma once

#include "numerics/io/scanner.hpp"
#include "numerics/mesh/mesh.hpp"

#include <span>
#include <unordered_map>

namespace parareal {

class MeshBuilder {
public:
  void add_node(const Scanner& in, std::int64_t number, const Point& point);
  /// `nodes` begin with the corners. `in` must outlive the builder.
  void add_simplex(const Scanner& in, int dimension, std::span<const std::int64_t> nodes,
                   std::span<const std::int64_t> tags);
  /// Notes an element that is no simplex. That is an error if it would be a cell or a facet.
  void add_other(const Scanner& in, int dimension, const char* kind);
  void name_group(int dimension, std::int64_t tag, std::string name) { names_[{dimension, tag}] = std::move(name); }
  void warn(std::string warning) { warnings_.push_back(std::move(warning)); }

  [[nodiscard]] Mesh finish(const Scanner& in, std::string format);

private:
  struct Element {
    Simplex corners;
    std::optional<std::int64_t> tag;
    std::size_t place;
  };
  struct Elements {
    std::vector<Element> simplices;
    const Scanner* in = nullptr;
    bool higher_order = false;
    const char* other_kind = nullptr;
    std::size_t other_place = 0;
  };

  [[nodiscard]] int top_dimension(const Scanner& in) const;
  void take_cells(Mesh& mesh);
  void take_facets(Mesh& mesh, const std::vector<VertexIndex>& vertex_of);

  std::vector<Point> nodes_;
  std::unordered_map<std::int64_t, VertexIndex> node_numbered_;
  std::array<Elements, 4> by_dimension_;
  std::map<std::pair<int, std::int64_t>, std::string> names_;
  std::vector<std::string> warnings_;
};

} // namespace parareal

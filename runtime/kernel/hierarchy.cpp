#include "runtime/kernel/hierarchy.hpp"

#include "runtime/support/text.hpp"

#include <cmath>

namespace parareal {

Hierarchy::Hierarchy(Block& block, Channel& channel)
    : block_(block), channel_(channel), worker_(block.worker()), least_tolerance_(block.tolerance()),
      start_(block.slices()[0].input) {
  for (const LevelLayout& layout : levels_over(block.partition(), worker_.options())) {
    if (layout.level.number < block.cycles.level_limit) {
      grids_.emplace_back(block, channel, layout, front_);
    }
  }
  for (SliceState& state : block.slices()) {
    if (state.has_solved) { // from a checkpoint, which does not hold G(x)
      worker_.coarse(state.solved.coarse = state.solved.input, state.slice);
      block.output_of(last()) = state.solved.fine;
    }
  }
  block.cycles.levels = coarsest() + 1;
  worker_.forgive(coarsest() > 1);
}

void Hierarchy::advance_front(bool all) {
  Grid& grid = grids_.front();
  if (all) {
    worker_.forgive(false); // F is about to get these inputs
    block_.output_of(last()) = grid.step(last());
  }
  grid.relax(all ? Points::all : Points::next_to_front);
  front_ += all_exact() ? 0U : 1U;
  block_.retire_before(block_.partition().first + front_);
  for (std::size_t i = 0; all && i <= last(); ++i) {
    grid.apply_coarse(i);
  }
  worker_.forgive(coarsest() > 1);
}

void Hierarchy::return_to_solved() {
  for (std::size_t i = 0; i <= last(); ++i) {
    if (const SliceState& state = block_.slices()[i];
        state.has_solved && state.slice.index > block_.partition().first + front_) {
      grids_.front().set(i, state.solved.input);
    }
  }
}

Survey Hierarchy::survey(double before, Points points) {
  Grid& grid = grids_.front();
  Survey own{.before = before, .gaps = coarsest() > 1 ? grid.gaps(points) : 0, .tolerance = least_tolerance_};
  const auto include = [&](const Vector& value, const Vector* earlier) {
    own.update = std::max(own.update, earlier != nullptr ? worker_.distance(value, *earlier) : HUGE_VAL);
    own.tolerance = std::max(own.tolerance, worker_.tolerance_at(value));
    own.change = std::max(own.change, start_.empty() ? 0 : worker_.distance(value, start_));
  };
  for (const SliceState& state : block_.slices()) {
    include(state.input, state.has_solved && !state.guessed ? &state.solved.input : nullptr);
  }
  if (ends_window()) {
    include(grid.step(last()), &block_.output_of(last()));
  }
  mishap_ = worker_.take_mishap();
  double failed = mishap_.empty() ? 0 : 1;
  worker_.maximise_in_space({&failed, 1});
  std::array values{own.before, failed > 0 ? HUGE_VAL : own.gaps,           own.update, own.tolerance,
                    own.change, failed * static_cast<double>(block_.rank())};
  channel_.combine(values, 2);
  return {values[0], values[1], values[2], values[3], values[4], values[5]};
}

void Hierarchy::drop_coarsest(const Survey& survey) {
  const std::size_t stride = grids_.back().level().stride;
  grids_.pop_back();
  for (Grid& grid : grids_) {
    grid.forget();
  }
  worker_.forgive(coarsest() > 1);
  Block::Cycles& cycles = block_.cycles;
  cycles.levels = cycles.level_limit = coarsest() + 1;
  cycles.warning =
      static_cast<double>(block_.rank()) != survey.blamed
          ? ""
          : concat("the coarse propagator is unstable or too inaccurate over ", stride,
                   " slices, so multilevel went on with ", cycles.levels, " levels. Set Options::levels to ",
                   cycles.levels, " to skip the attempt", cycles.levels == 2 ? ", or use the pipelined schedule" : "",
                   mishap_.empty() ? "" : ". It failed at ", mishap_);
}

void Hierarchy::accept(const Survey& survey, bool iterated) {
  start_ = Vector();
  if (ends_window()) {
    block_.output_of(last()) = grids_.front().step(last());
  }
  block_.conclude(iterated ? std::optional(survey.update) : std::nullopt, survey.tolerance);
}

void Hierarchy::finish() {
  worker_.forgive(false);
  for (std::size_t i = last() + 1; i-- > 0;) {
    block_.output_of(i) = grids_.front().step(i);
  }
}

} // namespace parareal

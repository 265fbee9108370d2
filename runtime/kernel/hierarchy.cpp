#include "runtime/kernel/hierarchy.hpp"

#include "runtime/support/text.hpp"

#include <cmath>

namespace parareal {

Hierarchy::Hierarchy(Block& block, Channel& channel, WindowContext& window)
    : block_(block), channel_(channel), window_(window), worker_(window.worker), least_tolerance_(block.tolerance()),
      start_(block.slices()[0].input) {
  for (const LevelLayout& layout : levels_over(window.partition, window.options)) {
    if (layout.level.number < window.level_log.level_limit) {
      grids_.emplace_back(block, channel, window, layout, front_);
    }
  }
  for (SliceState& state : block.slices()) {
    if (state.has_solved &&
        window.stage <= 1) { // The solve is from a checkpoint, which does not hold the coarse result.
      worker_.coarse(state.solved.coarse = state.solved.input, state.slice, {});
      block.output_of(last()) = state.solved.fine;
    }
  }
  window.level_log.levels = coarsest() + 1;
  worker_.tolerate_failures(coarsest() > 1);
}

void Hierarchy::advance_front(bool all) {
  Grid& grid = grids_.front();
  if (all) {
    worker_.tolerate_failures(false); // The fine solver is about to get the results as its inputs.
    block_.output_of(last()) = grid.step(last());
  }
  grid.relax(all ? Points::all : Points::next_to_front);
  front_ += all_exact() ? 0U : 1U;
  block_.finalise_before(window_.partition.first + front_);
  for (std::size_t i = 0; all && i <= last(); ++i) {
    grid.apply_coarse(i);
  }
  worker_.tolerate_failures(coarsest() > 1);
}

void Hierarchy::return_to_solved() {
  for (std::size_t i = 0; i <= last(); ++i) {
    if (const SliceState& state = block_.slices()[i];
        state.has_solved && state.slice.index > window_.partition.first + front_) {
      grids_.front().set(i, state.solved.input);
    }
  }
}

Residuals Hierarchy::measure_residuals(double before, Points points) {
  Grid& grid = grids_.front();
  Residuals own{.before = before, .gaps = coarsest() > 1 ? grid.gaps(points) : 0, .tolerance = least_tolerance_};
  const auto include = [&](const Vector& value, const Vector* earlier) {
    own.update = std::max(own.update, earlier != nullptr ? worker_.distance(value, *earlier) : HUGE_VAL);
    own.tolerance = std::max(own.tolerance, worker_.tolerance_at(value));
    own.change = std::max(own.change, start_.empty() ? 0 : worker_.distance(value, start_));
  };
  for (const SliceState& state : block_.slices()) {
    include(state.input, state.has_solved && !state.guessed ? &state.solved.input : nullptr);
    own.tolerance = std::max(own.tolerance, state.allowed_error);
  }
  block_.note_update(std::isfinite(own.update) ? own.update : 0);
  if (ends_window()) {
    include(grid.step(last()), &block_.output_of(last()));
  }
  coarse_failure_ = worker_.take_tolerated_failure();
  double failed = coarse_failure_.empty() ? 0 : 1;
  worker_.maximise_in_space({&failed, 1});
  std::array values{own.before, failed > 0 ? HUGE_VAL : own.gaps,           own.update,    own.tolerance,
                    own.change, failed * static_cast<double>(window_.rank), block_.slack()};
  channel_.combine(values, 2);
  return {values[0], values[1], values[2], values[3], values[4], values[5], values[6]};
}

void Hierarchy::drop_coarsest(const Residuals& residuals) {
  const std::size_t stride = grids_.back().level().stride;
  grids_.pop_back();
  for (Grid& grid : grids_) {
    grid.forget();
  }
  worker_.tolerate_failures(coarsest() > 1);
  LevelLog& log = window_.level_log;
  log.levels = log.level_limit = coarsest() + 1;
  log.warning =
      static_cast<double>(window_.rank) != residuals.failed_rank
          ? ""
          : concat("the coarse solver is unstable or too inaccurate over ", stride,
                   " slices, so multilevel went on with ", log.levels, " levels. Set Options::levels to ", log.levels,
                   " to skip the attempt", log.levels == 2 ? ", or use the pipelined schedule" : "",
                   coarse_failure_.empty() ? "" : ". It failed at ", coarse_failure_);
}

void Hierarchy::accept(const Residuals& residuals, bool iterated) {
  start_ = Vector();
  if (ends_window()) {
    block_.output_of(last()) = grids_.front().step(last());
  }
  block_.set_tolerance(residuals.tolerance);
  if (iterated) {
    block_.end_iteration(residuals.update);
  }
}

void Hierarchy::finish() {
  worker_.tolerate_failures(false);
  for (std::size_t i = last() + 1; i-- > 0;) {
    block_.output_of(i) = grids_.front().step(i);
  }
}

} // namespace parareal

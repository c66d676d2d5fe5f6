// What the core needs from its host: threads, kernels, interrupts, progress.
#ifndef DEEPLRR_CORE_CONTEXT_H
#define DEEPLRR_CORE_CONTEXT_H

#include <algorithm>
#include <armadillo>
#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <string>
#include <thread>
#include <utility>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "kernels.h"

namespace deeplrr {

using arma::uword;
using Clock = std::chrono::steady_clock;

inline double seconds_since(const Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

struct Host {
  int threads;
  const Kernels* kernels;
  bool use_blas;                    // for work in double precision
  std::function<void()> interrupt;  // throws to stop the work
  std::function<void(const std::string&)> progress;
};

class Context {
 public:
  explicit Context(Host host) : host_(std::move(host)) {}

  const Kernels& kernels() const { return *host_.kernels; }
  bool use_blas() const { return host_.use_blas; }

  // Cheap, and safe on any thread. Only the host's own thread calls the host.
  void poll() const {
    if (failed_) {
      throw std::runtime_error("another thread failed");
    }
    if (std::this_thread::get_id() == home_ && seconds_since(polled_) > 0.05) {
      polled_ = Clock::now();
      host_.interrupt();
    }
  }

  // Not for use inside parallel().
  void report(const std::string& stage) const {
    poll();
    host_.progress(stage);
  }

  // Runs task(0), ..., task(count - 1). Callers split work by its size, never
  // by the number of threads, so results are the same on any number. The first
  // exception stops every thread and is thrown again here.
  void parallel(const uword count, const std::function<void(uword)>& task) const {
#ifdef _OPENMP
    if (count > 1 && host_.threads > 1 && omp_in_parallel() == 0) {
      run_on_threads(count, task);
      return;
    }
#endif
    for (uword i = 0; i < count; ++i) {
      poll();
      task(i);
    }
  }

  // Runs task(first, end) over `count` items in blocks of `width`.
  void parallel_blocks(const uword count, const uword width,
                       const std::function<void(uword, uword)>& task) const {
    parallel((count + width - 1) / width,
             [&](const uword block) { task(block * width, std::min(count, (block + 1) * width)); });
  }

 private:
#ifdef _OPENMP
  void run_on_threads(const uword count, const std::function<void(uword)>& task) const {
    std::atomic<uword> next{0};
    std::atomic<uword> done{0};
    std::exception_ptr failure;
#pragma omp parallel num_threads(std::min(host_.threads, omp_get_num_procs()))
    try {
      for (uword i = next++; i < count; i = next++) {
        poll();
        task(i);
        ++done;
      }
      // The home thread keeps listening while the others finish long tasks.
      const Clock::time_point idle = Clock::now();
      while (std::this_thread::get_id() == home_ && done < count) {
        poll();
        if (seconds_since(idle) > 0.02) {
          std::this_thread::sleep_for(std::chrono::milliseconds(1));
        } else {
          std::this_thread::yield();
        }
      }
    } catch (...) {
      if (!failed_.exchange(true)) {
        failure = std::current_exception();
      }
    }
    if (failed_.exchange(false)) {
      std::rethrow_exception(failure);
    }
  }
#endif

  Host host_;
  std::thread::id home_ = std::this_thread::get_id();
  mutable Clock::time_point polled_ = Clock::now();
  mutable std::atomic<bool> failed_{false};
};

// Columns per task for an element-wise pass, so that a task outweighs its cost.
inline uword pass_width(const uword rows) {
  return std::max<uword>(1, 32768 / std::max<uword>(1, rows));
}

}  // namespace deeplrr

#endif

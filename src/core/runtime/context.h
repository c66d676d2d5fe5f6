// What the core needs from its host: threads, kernels, interrupts, progress.
#ifndef DEEPLRR_CORE_RUNTIME_CONTEXT_H
#define DEEPLRR_CORE_RUNTIME_CONTEXT_H

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <thread>

namespace deeplrr {

struct Kernels;
class Workers;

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

// Lives for one call from the host. Its threads start when first needed and end with it.
class Context {
 public:
  explicit Context(Host host);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context();

  const Kernels& kernels() const { return *host_.kernels; }

  // Never inside parallel(), where the threads of a BLAS would multiply ours.
  bool use_blas() const { return host_.use_blas && !in_parallel_; }

  // Cheap, and safe on any thread. Only the host's own thread calls the host.
  void poll() const;

  // Inside parallel() it only polls.
  void report(const std::string& stage) const;

  // Runs task(0), ..., task(count - 1). Callers split work by its size, never
  // by the number of threads, so results are the same on any number. The first
  // exception stops every thread and is thrown again here. A call from within
  // one of several tasks runs on that task's thread.
  void parallel(std::size_t count, const std::function<void(std::size_t)>& task) const;

  // Runs task(first, end) over `count` items in blocks of `width`.
  void parallel_blocks(std::size_t count, std::size_t width,
                       const std::function<void(std::size_t, std::size_t)>& task) const;

  // Runs task(i) for each of `count` items, of which a thread takes `width` at a time.
  template <typename Task>
  void parallel_for(const std::size_t count, const std::size_t width, const Task& task) const {
    parallel_blocks(count, width, [&](const std::size_t first, const std::size_t end) {
      for (std::size_t i = first; i < end; ++i) {
        task(i);
      }
    });
  }

 private:
  void share(std::size_t count, const std::function<void(std::size_t)>& task) const;

  Host host_;
  std::size_t threads_;
  std::thread::id home_ = std::this_thread::get_id();
  mutable Clock::time_point polled_ = Clock::now();
  mutable bool in_parallel_ = false;  // changes only while no worker is active
  mutable std::atomic<bool> failed_{false};
  std::unique_ptr<Workers> workers_;
};

// Columns per task for an element-wise pass, so that a task outweighs its cost.
std::size_t pass_width(std::size_t rows);

}  // namespace deeplrr

#endif

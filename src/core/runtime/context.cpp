#include "core/runtime/context.h"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <utility>
#include <vector>

namespace deeplrr {

namespace {

// Unwinds a task because another has failed.
struct Cancelled {};

std::size_t usable_threads(const int wanted) {
  // The count is slow to read, and 0 where it is unknown.
  static const unsigned processors = std::thread::hardware_concurrency();
  const auto threads = static_cast<unsigned>(std::max(1, wanted));
  return processors == 0 ? threads : std::min(threads, processors);
}

// Waking a thread takes longer than most gaps between jobs, so it first waits awake.
template <typename Ready>
void spin_until(const Ready& ready) {
  const Clock::time_point start = Clock::now();
  while (!ready() && seconds_since(start) < 2e-4) {
    std::this_thread::yield();
  }
}

}  // namespace

// Threads that help their owner with one job at a time, and end with it.
class Workers {
 public:
  ~Workers() {
    closing_ = true;
    offer(nullptr);
    for (std::thread& thread : threads_) {
      thread.join();
    }
  }

  // Runs `job` on this thread, and on those of up to `helpers` others that wake before it ends.
  // While they finish, it calls `waiting` now and then. Neither function may throw.
  void run(const std::size_t helpers, const std::function<void()>& job,
           const std::function<void()>& waiting) {
    grow(helpers);
    offer(&job);
    job();
    std::unique_lock lock(mutex_);
    job_ = nullptr;
    lock.unlock();
    const auto idle = [this] { return active_ == 0; };
    spin_until(idle);
    lock.lock();
    while (!left_.wait_for(lock, std::chrono::milliseconds(20), idle)) {
      waiting();
    }
  }

 private:
  void grow(const std::size_t count) try {
    while (threads_.size() < count) {
      threads_.emplace_back([this] { serve(); });
    }
  } catch (const std::system_error&) {
    return;  // fewer threads give the same result
  }

  void offer(const std::function<void()>* const job) {
    std::unique_lock lock(mutex_);
    job_ = job;
    ++offers_;
    lock.unlock();
    offered_.notify_all();
  }

  void serve() {
    std::size_t seen = 0;
    const auto news = [&] { return offers_ != seen; };
    while (!closing_) {
      spin_until(news);
      std::unique_lock lock(mutex_);
      offered_.wait(lock, news);
      seen = offers_;
      if (const std::function<void()>* const job = job_) {
        ++active_;
        lock.unlock();
        (*job)();
        lock.lock();
        --active_;
        left_.notify_one();
      }
    }
  }

  std::vector<std::thread> threads_;
  std::atomic<bool> closing_{false};
  std::mutex mutex_;
  std::condition_variable offered_;
  std::condition_variable left_;
  // Written under the mutex. The atomic ones are also read while spinning.
  const std::function<void()>* job_ = nullptr;
  std::atomic<std::size_t> offers_{0};
  std::atomic<int> active_{0};
};

Context::Context(Host host)
    : host_(std::move(host)),
      threads_(usable_threads(host_.threads)),
      workers_(std::make_unique<Workers>()) {}

Context::~Context() = default;

void Context::poll() const {
  if (failed_) {
    throw Cancelled{};
  }
  if (std::this_thread::get_id() == home_ && seconds_since(polled_) > 0.05) {
    polled_ = Clock::now();
    host_.interrupt();
  }
}

void Context::report(const std::string& stage) const {
  poll();
  if (!in_parallel_) {
    host_.progress(stage);
  }
}

void Context::parallel(const std::size_t count,
                       const std::function<void(std::size_t)>& task) const {
  if (count > 1 && !in_parallel_) {
    share(count, task);
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    poll();
    task(i);
  }
}

void Context::parallel_blocks(const std::size_t count, const std::size_t width,
                              const std::function<void(std::size_t, std::size_t)>& task) const {
  parallel((count + width - 1) / width, [&](const std::size_t block) {
    task(block * width, std::min(count, (block + 1) * width));
  });
}

void Context::share(const std::size_t count, const std::function<void(std::size_t)>& task) const {
  // The home thread's exception may be the host's own jump, which must not be lost.
  std::exception_ptr at_home;
  std::exception_ptr elsewhere;
  const auto guarded = [&](const auto& work) {
    try {
      work();
    } catch (const Cancelled&) {
      return;
    } catch (...) {
      const bool first = !failed_.exchange(true);
      if (std::this_thread::get_id() == home_) {
        at_home = std::current_exception();
      } else if (first) {
        elsewhere = std::current_exception();
      }
    }
  };
  std::atomic<std::size_t> next{0};
  const auto take_tasks = [&] {
    for (std::size_t i = next++; i < count; i = next++) {
      poll();
      task(i);
    }
  };
  in_parallel_ = true;
  // The home thread keeps listening while the others finish long tasks.
  workers_->run(
      std::min(threads_, count) - 1, [&] { guarded(take_tasks); },
      [&] { guarded([this] { poll(); }); });
  in_parallel_ = false;
  if (failed_.exchange(false)) {
    std::rethrow_exception(at_home ? at_home : elsewhere);
  }
}

std::size_t pass_width(const std::size_t rows) {
  return std::max<std::size_t>(1, 32768 / std::max<std::size_t>(1, rows));
}

}  // namespace deeplrr

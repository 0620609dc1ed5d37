#include "server/jobs/thread_pool.h"

#include <exception>
#include <utility>

namespace unmix::server {

// Guarded by the pool's mutex.
struct ThreadPool::Loop {
  absl::FunctionRef<bool(size_t)> body;
  size_t count;
  int max_helpers;
  size_t next = 0;
  int helpers = 0;
  std::exception_ptr exception = nullptr;
};

ThreadPool::ThreadPool(int workers) {
  for (int i = 0; i < workers; ++i)
    workers_.emplace_back(&ThreadPool::Work, this);
}

ThreadPool::~ThreadPool() {
  {
    const absl::MutexLock lock(&mutex_);
    closing_ = true;
  }
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::Schedule(std::function<void()> task) {
  const absl::MutexLock lock(&mutex_);
  tasks_.push_back(std::move(task));
}

void ThreadPool::ParallelFor(size_t count, int max_threads,
                             absl::FunctionRef<bool(size_t)> body) {
  Loop loop = {body, count, max_threads - 1};
  const absl::MutexLock lock(&mutex_);
  loops_.push_back(&loop);
  while (loop.next < loop.count) RunOneCall(loop);
  std::erase(loops_, &loop);
  const auto helpers_left = [&] { return loop.helpers == 0; };
  mutex_.Await(absl::Condition(&helpers_left));
  if (loop.exception) std::rethrow_exception(loop.exception);
}

void ThreadPool::Work() {
  const absl::MutexLock lock(&mutex_);
  while (true) {
    mutex_.Await(absl::Condition(this, &ThreadPool::HasWork));
    if (!tasks_.empty()) {
      const std::function<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      mutex_.Unlock();
      task();
      mutex_.Lock();
    } else if (Loop* loop = LoopToHelp()) {
      ++loop->helpers;
      RunOneCall(*loop);
      --loop->helpers;
    } else {
      return;
    }
  }
}

ThreadPool::Loop* ThreadPool::LoopToHelp() const {
  Loop* neediest = nullptr;
  for (Loop* loop : loops_) {
    if (loop->next < loop->count && loop->helpers < loop->max_helpers &&
        (neediest == nullptr || loop->helpers < neediest->helpers)) {
      neediest = loop;
    }
  }
  return neediest;
}

bool ThreadPool::HasWork() const {
  return closing_ || !tasks_.empty() || LoopToHelp() != nullptr;
}

void ThreadPool::RunOneCall(Loop& loop) {
  const size_t index = loop.next++;
  bool go_on = false;
  std::exception_ptr exception;
  mutex_.Unlock();
  try {
    go_on = loop.body(index);
  } catch (...) {
    exception = std::current_exception();
  }
  mutex_.Lock();
  if (!go_on) loop.next = loop.count;
  if (exception) loop.exception = exception;
}

}  // namespace unmix::server

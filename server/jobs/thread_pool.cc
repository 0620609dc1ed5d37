#include "server/jobs/thread_pool.h"

#include <algorithm>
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
  CondVar helpers_left = {};
};

ThreadPool::ThreadPool(int workers) {
  for (int i = 0; i < workers; ++i)
    workers_.emplace_back(&ThreadPool::Work, this);
}

ThreadPool::~ThreadPool() {
  {
    const MutexLock lock(mutex_);
    closing_ = true;
  }
  work_came_.SignalAll();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::Schedule(std::function<void()> task) {
  const MutexLock lock(mutex_);
  tasks_.push_back(std::move(task));
  work_came_.Signal();
}

void ThreadPool::ParallelFor(size_t count, int max_threads,
                             absl::FunctionRef<bool(size_t)> body) {
  Loop loop = {body, count, max_threads - 1};
  const MutexLock lock(mutex_);
  loops_.push_back(&loop);
  for (size_t i = 1; i < std::min<size_t>(count, std::min(max_threads, size()));
       ++i)
    work_came_.Signal();
  while (loop.next < loop.count) RunOneCall(loop);
  std::erase(loops_, &loop);
  while (loop.helpers > 0) loop.helpers_left.Wait(mutex_);
  if (loop.exception) std::rethrow_exception(loop.exception);
}

void ThreadPool::Work() {
  MutexLock lock(mutex_);
  while (true) {
    if (!tasks_.empty()) {
      std::function<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      // This worker may have been woken for a loop, or have just left one.
      if (LoopToHelp() != nullptr) work_came_.Signal();
      lock.Unlock();
      std::exchange(task, nullptr)();
      lock.Lock();
    } else if (Loop* loop = LoopToHelp()) {
      ++loop->helpers;
      RunOneCall(*loop);
      if (--loop->helpers == 0) loop->helpers_left.Signal();
    } else if (closing_) {
      return;
    } else {
      work_came_.Wait(mutex_);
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
  if (exception) loop.exception = std::move(exception);
}

}  // namespace unmix::server

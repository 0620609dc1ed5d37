#include "server/jobs/job_news.h"

namespace unmix::server {

JobNews::Subscription::Subscription(JobNews& news, const std::string& job)
    : news_(news) {
  const MutexLock lock(news_.mutex_);
  channel_ = news_.channels_.try_emplace(job).first;
  ++channel_->second.subscribers;
  seen_ = channel_->second.edition;
}

JobNews::Subscription::~Subscription() {
  const MutexLock lock(news_.mutex_);
  if (--channel_->second.subscribers == 0) news_.channels_.erase(channel_);
}

bool JobNews::Subscription::Wait(std::chrono::milliseconds limit) {
  const auto deadline = CondVar::Clock::now() + limit;
  const MutexLock lock(news_.mutex_);
  Channel& channel = channel_->second;
  while (!news_.closed_ && channel.edition == seen_) {
    if (!channel.changed.WaitUntil(news_.mutex_, deadline)) break;
  }
  const bool has_news = news_.closed_ || channel.edition != seen_;
  seen_ = channel.edition;
  return has_news;
}

void JobNews::Announce(const std::string& job) {
  const MutexLock lock(mutex_);
  const auto channel = channels_.find(job);
  if (channel == channels_.end()) return;
  ++channel->second.edition;
  channel->second.changed.SignalAll();
}

void JobNews::AnnounceAll() {
  const MutexLock lock(mutex_);
  for (auto& [job, channel] : channels_) {
    ++channel.edition;
    channel.changed.SignalAll();
  }
}

void JobNews::Close() {
  const MutexLock lock(mutex_);
  closed_ = true;
  for (auto& [job, channel] : channels_) channel.changed.SignalAll();
}

bool JobNews::closed() const {
  const MutexLock lock(mutex_);
  return closed_;
}

}  // namespace unmix::server

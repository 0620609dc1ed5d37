#include "server/jobs/job_news.h"

namespace unmix::server {

JobNews::Subscription::Subscription(JobNews& news, const std::string& job)
    : news_(news) {
  const std::lock_guard lock(news_.mutex_);
  channel_ = news_.channels_.try_emplace(job).first;
  ++channel_->second.subscribers;
  seen_ = channel_->second.edition;
}

JobNews::Subscription::~Subscription() {
  const std::lock_guard lock(news_.mutex_);
  if (--channel_->second.subscribers == 0) news_.channels_.erase(channel_);
}

bool JobNews::Subscription::Wait(std::chrono::milliseconds limit) {
  std::unique_lock lock(news_.mutex_);
  Channel& channel = channel_->second;
  const bool has_news = channel.changed.wait_for(
      lock, limit, [&] { return news_.closed_ || channel.edition != seen_; });
  seen_ = channel.edition;
  return has_news;
}

void JobNews::Announce(const std::string& job) {
  const std::lock_guard lock(mutex_);
  const auto channel = channels_.find(job);
  if (channel == channels_.end()) return;
  ++channel->second.edition;
  channel->second.changed.notify_all();
}

void JobNews::AnnounceAll() {
  const std::lock_guard lock(mutex_);
  for (auto& [job, channel] : channels_) {
    ++channel.edition;
    channel.changed.notify_all();
  }
}

void JobNews::Close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  for (auto& [job, channel] : channels_) channel.changed.notify_all();
}

bool JobNews::closed() const {
  const std::lock_guard lock(mutex_);
  return closed_;
}

}  // namespace unmix::server

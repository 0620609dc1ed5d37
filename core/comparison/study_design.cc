#include "core/comparison/study_design.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/text.h"

namespace unmix {
namespace {

struct SampleClass {
  std::string name;
  std::vector<Replicates> observations;
  // Into `observations`.
  std::map<std::string, size_t> by_subject;
};

// In order of their names, without those that are too small to test.
std::vector<SampleClass> ClassesToCompare(Comparison& comparison) {
  std::map<std::string, SampleClass> all;
  for (size_t s = 0; s < comparison.table.samples.size(); ++s) {
    const StudySample& sample = comparison.table.samples[s];
    if (sample.type != SampleType::kSample || sample.class_name.empty() ||
        !comparison.Counts(s))
      continue;
    SampleClass& own = all[sample.class_name];
    size_t index = own.observations.size();
    if (!sample.subject.empty() && !comparison.options.ignore_subjects)
      index = own.by_subject.emplace(sample.subject, index).first->second;
    own.observations.resize(std::max(own.observations.size(), index + 1));
    own.observations[index].push_back(s);
  }
  std::vector<SampleClass> classes;
  std::vector<std::string> small;
  for (auto& [name, own] : all) {
    own.name = name;
    if (own.observations.size() > 1) {
      classes.push_back(std::move(own));
    } else {
      small.push_back(Quoted(name));
    }
  }
  if (!small.empty() && all.size() > 1)
    comparison.warnings.push_back(absl::StrCat(
        "Classes that cannot be tested, because they have only one sample or "
        "subject: ",
        ShortList(small), "."));
  return classes;
}

void PutControlFirst(const std::string& given,
                     std::vector<SampleClass>& classes) {
  // Of "WT" and "WT treated", the shorter is the control.
  const auto control =
      std::ranges::min_element(classes, {}, [&](const SampleClass& own) {
        return own.name == given         ? 0
               : NamesControls(own.name) ? own.name.size()
                                         : std::string::npos;
      });
  std::rotate(classes.begin(), control, control + 1);
}

// Paired if most observations have their subject in every class. `unpaired`
// gets the samples that are then left over.
PlannedContrast ContrastOf(std::string name,
                           const std::vector<const SampleClass*>& classes,
                           std::set<size_t>& unpaired) {
  std::vector<std::string> subjects;
  for (const auto& [subject, index] : classes[0]->by_subject) {
    const std::string& wanted = subject;
    if (std::ranges::all_of(classes, [&](const SampleClass* own) {
          return own->by_subject.contains(wanted);
        }))
      subjects.push_back(subject);
  }
  size_t observations = 0;
  for (const SampleClass* own : classes)
    observations += own->observations.size();
  PlannedContrast contrast = {
      std::move(name), {}, 2 * subjects.size() * classes.size() > observations};
  for (const SampleClass* own : classes) {
    if (!contrast.is_paired) {
      contrast.classes.push_back(own->observations);
      continue;
    }
    std::vector<Replicates> rest = own->observations;
    std::vector<Replicates>& paired = contrast.classes.emplace_back();
    for (const std::string& subject : subjects)
      paired.push_back(std::exchange(rest[own->by_subject.at(subject)], {}));
    for (const Replicates& samples : rest)
      unpaired.insert(samples.begin(), samples.end());
  }
  return contrast;
}

// Whether some batch has both, and not one wholly before the other.
bool AreInterleaved(const SampleClass& a, const SampleClass& b,
                    std::span<const StudySample> samples) {
  const auto orders_by_batch = [&](const SampleClass& own) {
    std::map<std::string, std::set<double>> orders;
    for (const Replicates& replicates : own.observations) {
      for (const size_t s : replicates) {
        std::set<double>& in_batch = orders[samples[s].batch];
        if (samples[s].order) in_batch.insert(*samples[s].order);
      }
    }
    return orders;
  };
  const auto of_b = orders_by_batch(b);
  return std::ranges::any_of(orders_by_batch(a), [&](const auto& batch) {
    const auto other = of_b.find(batch.first);
    if (other == of_b.end()) return false;
    const std::set<double>& x = batch.second;
    const std::set<double>& y = other->second;
    // One sample is always before or after another.
    return x.size() < 2 || y.size() < 2 ||
           (*x.begin() <= *y.rbegin() && *y.begin() <= *x.rbegin());
  });
}

}  // namespace

std::vector<PlannedContrast> PlanContrasts(Comparison& comparison) {
  // Six classes make 15 pairs. More are compared with the control alone, and
  // very many only all at once.
  constexpr size_t kMaxClassesForAllPairs = 6;
  constexpr size_t kMaxClassesForPairs = 50;
  std::vector<SampleClass> classes = ClassesToCompare(comparison);
  if (classes.size() < 2) return {};
  PutControlFirst(comparison.options.control, classes);
  comparison.options.control = classes[0].name;
  std::vector<PlannedContrast> contrasts;
  std::set<size_t> unpaired;
  if (classes.size() > 2) {
    std::vector<const SampleClass*> all;
    all.reserve(classes.size());
    for (const SampleClass& own : classes) all.push_back(&own);
    contrasts.push_back(ContrastOf("all classes", all, unpaired));
  }
  const size_t references =
      classes.size() <= kMaxClassesForAllPairs
          ? classes.size()
          : static_cast<size_t>(classes.size() <= kMaxClassesForPairs);
  std::vector<std::string> confounded;
  for (size_t a = 0; a < references; ++a) {
    for (size_t b = a + 1; b < classes.size(); ++b) {
      contrasts.push_back(
          ContrastOf(absl::StrCat(classes[b].name, " vs ", classes[a].name),
                     {&classes[a], &classes[b]}, unpaired));
      if (!AreInterleaved(classes[a], classes[b], comparison.table.samples))
        confounded.push_back(contrasts.back().name);
    }
  }
  if (!confounded.empty())
    comparison.warnings.push_back(absl::StrCat(
        "Classes that were injected one after the other, or in different "
        "batches: ",
        ShortList(confounded),
        ". Any drift that is left in the areas passes for a change."));
  std::vector<std::string> names;
  names.reserve(unpaired.size());
  for (const size_t s : unpaired)
    names.push_back(comparison.table.samples[s].name);
  if (!names.empty())
    comparison.warnings.push_back(absl::StrCat(
        "Samples that a paired test leaves out, because another class lacks "
        "their subject: ",
        ShortList(names),
        ". --ignore-subjects tests all samples as independent."));
  return contrasts;
}

}  // namespace unmix

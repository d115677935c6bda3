// The tensor operations of the networks, on Eigen.
#pragma once

#include <Eigen/Core>

#include "recognition/graph/graph.h"
#include "recognition/network/weights.h"

namespace capp {

class EigenOps {
 public:
  using Tensor = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  explicit EigenOps(const Weights& weights) : weights_(weights) {}

  static Tensor table(const std::vector<float>& values, size_t width) {
    return Eigen::Map<const Tensor>(values.data(), index(values.size() / width), index(width));
  }
  /// The last row of the named matrix is the bias.
  Tensor linear(const std::string& name, const Tensor& in, size_t width) const {
    const Eigen::Map<const Tensor> matrix(
        weights_.matrix(name, static_cast<size_t>(in.cols()) + 1, width).values.data(), in.cols() + 1, index(width));
    Tensor out = in * matrix.topRows(in.cols());
    out.rowwise() += matrix.row(in.cols());
    return out;
  }
  static Tensor relu(const Tensor& in) { return in.cwiseMax(0.0F); }
  static Tensor normalised(Tensor rows) {
    for (auto row : rows.rowwise()) {
      row.array() -= row.mean();
      row /= std::sqrt(row.squaredNorm() / static_cast<float>(row.size()) + 1e-5F);
    }
    return rows;
  }
  static Tensor meanOfRuns(const Tensor& in, size_t run) {
    Tensor out = Tensor::Zero(in.rows() / index(run), in.cols());
    for (Eigen::Index row = 0; row < in.rows(); row++)
      out.row(row / index(run)) += in.row(row) / static_cast<float>(run);
    return out;
  }
  static Tensor repeated(const Tensor& in, size_t times) {
    Tensor out(in.rows() * index(times), in.cols());
    for (Eigen::Index row = 0; row < out.rows(); row++) out.row(row) = in.row(row / index(times));
    return out;
  }
  static Tensor gathered(const Tensor& in, const std::vector<int32_t>& rows) {
    Tensor out(index(rows.size()), in.cols());
    for (size_t row = 0; row < rows.size(); row++) out.row(index(row)) = in.row(rows[row]);
    return out;
  }
  /// Each run of rows as one row.
  static Tensor joinedRuns(const Tensor& in, size_t run) {
    return Eigen::Map<const Tensor>(in.data(), in.rows() / index(run), in.cols() * index(run));
  }
  /// A 3 x 3 convolution over square images, whose pixels are the rows of `in`.
  Tensor convolved(const std::string& name, const Tensor& in, size_t side, size_t stride, size_t width) const {
    const Eigen::Index from = index(side), to = index(side / stride), step = index(stride);
    Tensor patches = Tensor::Zero(in.rows() / (step * step), 9 * in.cols());
    for (Eigen::Index pixel = 0; pixel < patches.rows(); pixel++)
      for (Eigen::Index tap = 0; tap < 9; tap++) {
        const Eigen::Index x = pixel % to * step + tap % 3 - 1, y = pixel / to % to * step + tap / 3 - 1;
        if (x >= 0 && y >= 0 && x < from && y < from)
          patches.row(pixel).segment(tap * in.cols(), in.cols()) = in.row((pixel / (to * to) * from + y) * from + x);
      }
    return linear(name, patches, width);
  }
  /// For each face, the weighted sum over its links of relu(sender + receiver + link).
  static Tensor passMessages(const Tensor& sent, const Tensor& received, const Tensor& links, const Graph& graph) {
    Tensor out = Tensor::Zero(sent.rows(), sent.cols());
    for (size_t link = 0; link < graph.senders.size(); link++)
      out.row(graph.receivers[link]) +=
          (sent.row(graph.senders[link]) + received.row(graph.receivers[link]) + links.row(index(link)))
              .cwiseMax(0.0F) *
          graph.linkWeights[link];
    return out;
  }

 private:
  static Eigen::Index index(size_t value) { return static_cast<Eigen::Index>(value); }
  const Weights& weights_;
};

}  // namespace capp

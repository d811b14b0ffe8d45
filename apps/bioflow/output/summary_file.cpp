// SPDX-License-Identifier: Apache-2.0

#include "summary_file.hpp"

#include <cerrno>
#include <cstring>
#include <sstream>

namespace cli {

namespace {

const std::string SUMMARY_HEADER = "field,time,camera_x,camera_y,moving_share,moving_speed,cut";

cv::Point2d cameraShiftAt(const cv::Matx33d& camera, const cv::Point2d& place)
{
    const cv::Point3d to = camera * place;
    return cv::Point2d(to.x, to.y) / to.z - place;
}

} // namespace

std::string SummaryFile::rowOf(const Field& field)
{
    std::vector<cv::Point> moving;
    cv::findNonZero(field.moving, moving);
    double speed = 0;
    for (const cv::Point& pixel : moving)
        speed +=
            cv::norm(cv::Point2d(field.flow.at<cv::Point2f>(pixel)) - cameraShiftAt(field.camera, pixel)) /
            double(moving.size());
    const cv::Point2d camera =
        cameraShiftAt(field.camera, cv::Point2d(field.flow.cols - 1, field.flow.rows - 1) / 2);
    return cv::format("%d,%s,%.4f,%.4f,%.6f,%.4f,%d\n", field.index,
                      std::isnan(field.time) ? "" : cv::format("%.6f", field.time).c_str(), camera.x,
                      camera.y, double(moving.size()) / double(field.moving.total()), speed,
                      int(field.isCut));
}

int SummaryFile::resume()
{
    std::istringstream rows(fs::exists(path_) ? readFile(path_) : "");
    if (std::string row; std::getline(rows, row) && row == SUMMARY_HEADER)
        for (; std::getline(rows, row) && !rows.eof() && row.rfind(std::to_string(next_) + ",", 0) == 0;
             next_++)
            kept_ += row + "\n";
    return next_;
}

void SummaryFile::add(const Field& field)
{
    if (field.index < next_)
        return;
    if (!file_.is_open())
    {
        writeFile(path_, {SUMMARY_HEADER, "\n", kept_});
        file_.open(path_, std::ios::binary | std::ios::app);
    }
    if (!(file_ << field.row << std::flush))
        throw FileError(path_, std::string("cannot write: ") + std::strerror(errno));
}

} // namespace cli

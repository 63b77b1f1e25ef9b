// A 2311, 2314 or 3330 disk drive.
#pragma once

#include "devices/device.hpp"
#include "formats/pack_image.hpp"

namespace deckhand::devices {

namespace disk_command {
inline constexpr Byte write_special_count_key_and_data = 0x01;
inline constexpr Byte read_ipl = 0x02;
inline constexpr Byte write_data = 0x05;
inline constexpr Byte read_data = 0x06;
inline constexpr Byte seek_cylinder = 0x0B;
inline constexpr Byte write_key_and_data = 0x0D;
inline constexpr Byte read_key_and_data = 0x0E;
inline constexpr Byte space_count = 0x0F;
inline constexpr Byte erase = 0x11;
inline constexpr Byte read_count = 0x12;
inline constexpr Byte recalibrate = 0x13;
inline constexpr Byte write_record_zero = 0x15;
inline constexpr Byte read_record_zero = 0x16;
inline constexpr Byte restore = 0x17;
inline constexpr Byte write_home_address = 0x19;
inline constexpr Byte read_home_address = 0x1A;
inline constexpr Byte seek_head = 0x1B;
inline constexpr Byte write_count_key_and_data = 0x1D;
inline constexpr Byte read_count_key_and_data = 0x1E;
inline constexpr Byte set_file_mask = 0x1F;
inline constexpr Byte read_sector = 0x22;
inline constexpr Byte set_sector = 0x23;
inline constexpr Byte search_key_equal = 0x29;
inline constexpr Byte search_key_and_data_equal = 0x2D;
inline constexpr Byte search_id_equal = 0x31;
inline constexpr Byte search_home_address_equal = 0x39;
inline constexpr Byte search_key_high = 0x49;
inline constexpr Byte search_key_and_data_high = 0x4D;
inline constexpr Byte search_id_high = 0x51;
inline constexpr Byte read_multiple = 0x5E;
inline constexpr Byte search_key_equal_or_high = 0x69;
inline constexpr Byte search_key_and_data_equal_or_high = 0x6D;
inline constexpr Byte search_id_equal_or_high = 0x71;
inline constexpr Byte release = 0x94;
inline constexpr Byte reserve = 0xB4;
/// Added to a read or a search.
inline constexpr Byte multi_track = 0x80;
} // namespace disk_command

/// As Device::sense_bytes() has them for every kind of disk.
namespace disk_sense {
/// In byte 0.
inline constexpr Byte seek_check = 0x01;
// In byte 1.
inline constexpr Byte track_overrun = 0x40;
inline constexpr Byte end_of_cylinder = 0x20;
inline constexpr Byte invalid_sequence = 0x10;
inline constexpr Byte no_record_found = 0x08;
inline constexpr Byte file_protected = 0x04;
inline constexpr Byte write_inhibited = 0x02;
} // namespace disk_sense

class DiskDrive final : public Device {
public:
    using Device::Device;

    const formats::DiskGeometry& geometry() const { return *formats::find_geometry(type().name); }

    /// The pack must be of the drive's kind.
    void mount(std::shared_ptr<formats::PackImage> pack);
    /// Null if the drive is empty.
    const std::shared_ptr<formats::PackImage>& pack() const { return pack_; }

    /// Until it is called with null, commands go to this pack in place of the drive's own.
    void divert(std::shared_ptr<formats::PackImage> stand_in) { stand_in_ = std::move(stand_in); }

    bool ready() const override { return pack_ != nullptr || stand_in_ != nullptr; }
    void run_out() override;
    void unload() override;

private:
    /// The field that has just passed under the head.
    enum class Field { home_address, count, key, data };

    /// What the commands so far allow the next to write.
    enum Grant : Byte { record_zero = 1, key_and_data = 2, data = 4, next_record = 8 };

    /// What lasts for one channel program.
    struct Chain {
        std::optional<Byte> file_mask;
        Byte grants = 0;
        bool index_passed = false;
    };

    static constexpr Byte refused = unit_status::done | unit_status::unit_check;

    struct Command;
    static const Command* find_command(Byte code);

    Ending perform(Transfer& transfer) override;
    Bytes sense_data() const override;

    // The commands. Each returns its unit status.
    Byte no_operation(Transfer& transfer);
    Byte seek(Transfer& transfer);
    Byte recalibrate(Transfer& transfer);
    Byte set_file_mask(Transfer& transfer);
    Byte sector(Transfer& transfer);
    Byte reserve(Transfer& transfer);
    Byte space_count(Transfer& transfer);
    Byte search_home_address(Transfer& transfer);
    Byte search_id(Transfer& transfer);
    Byte search_key(Transfer& transfer);
    Byte read_ipl(Transfer& transfer);
    Byte read_home_address(Transfer& transfer);
    Byte read_record_zero(Transfer& transfer);
    Byte read_count(Transfer& transfer);
    Byte read_record(Transfer& transfer);
    Byte read_key_and_data(Transfer& transfer);
    Byte read_data(Transfer& transfer);
    Byte read_multiple(Transfer& transfer);
    Byte write_home_address(Transfer& transfer);
    Byte write_record(Transfer& transfer);
    Byte update_record(Transfer& transfer);

    // Those that return false have set the sense bytes.
    bool next_head();
    bool to_index(const Transfer& transfer);
    bool next_count(const Transfer& transfer, bool with_record_zero = false);
    bool next_segment();
    bool refuse(Byte condition);

    void move_to(formats::TrackAddress address);
    bool has_sectors() const { return geometry().tolerance == 0; }
    formats::PackImage& in_use() const { return stand_in_ ? *stand_in_ : *pack_; }
    formats::Track& track() { return in_use().track(address_); }
    formats::Track::Record record() { return track()[passed_ - 1]; }
    Byte give_from(Field first, Transfer& transfer);
    Byte compare(Transfer& transfer, ByteView field, Byte grants);
    ByteView take_padded(Transfer& transfer, std::size_t length);

    std::shared_ptr<formats::PackImage> pack_, stand_in_;
    formats::TrackAddress address_;
    /// The counts that have passed since the index point.
    std::size_t passed_ = 0;
    Field field_ = Field::home_address;
    Chain chain_;
    Bytes buffer_;
};

} // namespace deckhand::devices

#include "tests/cpu/trial_generator.hpp"

#include "tests/cpu/machine_code.hpp"

#include <algorithm>
#include <bitset>

namespace deckhand::cpu::reference {
namespace {

class TrialBuilder {
public:
    TrialBuilder(const Opcode& opcode, std::uint32_t storage_size, Dice& dice)
        : opcode_(opcode), storage_size_(storage_size), dice_(dice), text_(opcode.length()) {}

    Trial build(bool under_execute) {
        choose_state();
        choose_window();
        choose_second_byte();
        choose_operands();
        trial_.instruction = text_;

        constexpr std::uint32_t target_offset = 8;
        const Bytes first = under_execute ? execute_at(code_address + target_offset) : text_;
        const Bytes end = MachineCode().svc(0xFF).bytes();
        std::ranges::copy(end, std::ranges::copy(first, trial_.code.begin()).out);
        std::ranges::copy(text_, trial_.code.begin() + target_offset);
        window_.resize(present_);
        trial_.before.window = window_;
        return trial_;
    }

private:
    bool is(std::initializer_list<std::string_view> mnemonics) const {
        return std::ranges::find(mnemonics, opcode_.mnemonic) != mnemonics.end();
    }

    bool is_floating() const {
        return opcode_.first == RegisterRule::floating || opcode_.first == RegisterRule::extended;
    }
    unsigned left() const { return text_[1] >> 4; }
    unsigned right() const { return text_[1] & 0xF; }
    std::uint32_t& gr(unsigned number) { return trial_.before.state.gr[number % 16]; }
    std::uint64_t& fr(unsigned number) { return trial_.before.state.fr[number / 2 % 4]; }
    std::uint32_t with_top_byte(Address address) {
        return std::uint32_t{dice_.byte()} << 24 | address.value();
    }

    std::span<Byte> bytes_at(Address address, std::uint32_t length) {
        return std::span(window_).subspan(address - trial_.window_address, length);
    }

    void choose_state() {
        State& state = trial_.before.state;
        state.psw = {.key = dice_.one_in(16) ? Key{0} : own_key,
                     .problem_state = true,
                     .condition_code = static_cast<std::uint8_t>(dice_.below(4)),
                     .program_mask = static_cast<std::uint8_t>(dice_.below(16)),
                     .address = code_address};
        std::ranges::generate(state.gr, [&] { return dice_.integer(); });
        std::ranges::generate(state.fr, [&] { return dice_.floating(); });
    }

    void choose_window() {
        const Address top(storage_size_);
        const Address boundary = dice_.one_of({open_boundary, open_boundary, open_boundary, open_boundary,
                                               top, top, foreign_block, foreign_block + Storage::block_size});
        boundary_ = boundary == top ? window_size - free_low_core : window_size / 2;
        present_ = boundary == top && storage_size_ < Address::space ? boundary_ : window_size;
        trial_.window_address = boundary - boundary_;
        dice_.fill(window_);
    }

    void choose_second_byte() {
        unsigned second = dice_.byte();
        if (!dice_.one_in(10))
            second &= ~(static_cast<unsigned>(opcode_.first) << 4 | static_cast<unsigned>(opcode_.second));
        if (opcode_.format == Format::ss || is({"MC", "TM"}))
            second >>= dice_.below(8);
        else if (is({"MP", "DP"}) && !dice_.one_in(8))
            second = (second & 0xF0) | dice_.below(std::clamp(second >> 4, 1U, 8U));
        else if (is({"SRP"}) && !dice_.one_in(8))
            second = (second & 0xF0) | dice_.below(10);
        else if (opcode_.format == Format::ss_two_lengths && dice_.one_in(2))
            second &= 0x77;
        else if (is({"LM", "STM"}) && dice_.one_in(4))
            second = 0xEC;
        text_[0] = opcode_.first_byte();
        text_[1] = opcode_.has_two_byte_code() ? opcode_.second_byte() : static_cast<Byte>(second);
    }

    /// Somewhere in the window, often at or across its boundary.
    Address place(std::uint32_t length) {
        const std::uint32_t last = window_size - length;
        const std::uint32_t touching = boundary_ - std::min(boundary_, dice_.between(0, length));
        return trial_.window_address + (dice_.one_in(4) ? std::min(touching, last) : dice_.between(0, last));
    }

    /// The same, but often overlapping another operand.
    Address place_near(Address other, std::uint32_t length) {
        const std::uint32_t near =
            (other - trial_.window_address) + dice_.one_of({10U, 9U, dice_.below(20)}) - 10;
        return near <= window_size - length && dice_.one_in(4) ? trial_.window_address + near : place(length);
    }

    Address branch_target() {
        if (storage_size_ < Address::space && dice_.one_in(16))
            return Address(storage_size_) + 2 * dice_.below(1000);
        return code_address + code_size + (dice_.below(landing_size) & (dice_.one_in(8) ? ~0U : ~1U));
    }

    unsigned free_register() {
        unsigned number = 0;
        while (number == 0 || taken_[number])
            number = dice_.below(16);
        taken_[number] = true;
        return number;
    }

    /// A base-displacement halfword that, with any index register, gives `target`.
    std::uint32_t aim(Address target, unsigned index = 0) {
        taken_[index] = true;
        const std::uint32_t displacement = dice_.below(4096);
        if (index != 0 && dice_.one_in(4)) {
            gr(index) = with_top_byte(target - displacement);
            return displacement;
        }
        const unsigned base = free_register();
        gr(base) = with_top_byte(target - displacement - (index == 0 ? 0 : gr(index)));
        return base << 12 | displacement;
    }

    void set_first(Address target) {
        const bool indexed = opcode_.format == Format::rx || opcode_.format == Format::rx_mask;
        trial_.first_operand = target;
        write_big_endian(std::span(text_).subspan(2, 2), aim(target, indexed ? right() : 0));
    }

    void set_second(Address target) {
        trial_.second_operand = target;
        write_big_endian(std::span(text_).subspan(4, 2), aim(target));
    }

    void choose_operands() {
        if (is({"BALR", "BASR", "BCR", "BCTR"})) {
            taken_[right()] = true;
            gr(right()) = with_top_byte(branch_target());
        } else if (is({"BAL", "BAS", "BC", "BCT", "BXH", "BXLE"})) {
            set_first(branch_target());
        } else if (is({"MVCL", "CLCL"})) {
            choose_long_operands();
        } else if (opcode_.length() == 2) {
            choose_registers();
        } else if (opcode_.format == Format::rs_shift) {
            set_first(Address(dice_.one_of({dice_.below(4), dice_.below(64), dice_.integer()})));
        } else if (opcode_.length() == 4) {
            choose_storage_operand();
        } else if (opcode_.format == Format::ss) {
            choose_character_fields();
        } else {
            choose_decimal_fields();
        }
    }

    void choose_registers() {
        if (is_floating() && dice_.one_in(2)) {
            fr(right()) = dice_.floating_near(fr(left()));
            if (opcode_.second == RegisterRule::extended && dice_.one_in(2))
                fr(right() + 2) = fr(left() + 2);
        }
        if (is({"DR", "D"}) && !dice_.one_in(3))
            gr(left()) = 0 - (gr(left() + 1) >> 31);
    }

    void choose_storage_operand() {
        choose_registers();
        const std::uint32_t length = is({"LM", "STM"}) ? 4 * ((right() - left()) % 16 + 1) : 8;
        Address address = place(length);
        if (dice_.below(4) != 0 && is({"CS", "CDS"}))
            address = Address(address.value() & ~(opcode_.alignment - 1U));
        set_first(address);

        const auto operand = bytes_at(address, length);
        if (is_floating())
            write_big_endian(operand, dice_.one_in(2) ? dice_.floating() : dice_.floating_near(fr(left())));
        else if (is({"CVB"}))
            dice_.fill_packed(operand, dice_.one_of({10U, 15U}));
        else if (opcode_.format == Format::si && dice_.one_in(3))
            operand[0] = dice_.one_of({text_[1], static_cast<Byte>(~text_[1])});
        else if (length == 8 && dice_.one_in(3))
            write_big_endian(operand, std::uint64_t{gr(left())} << 32 | gr(left() + 1));
        else
            write_big_endian(operand.first(4), dice_.integer());
    }

    /// Makes two fields start alike, so that a comparison has some way to go.
    void match_prefix(std::span<Byte> first, std::span<Byte> second) {
        const std::size_t shorter = std::min(first.size(), second.size());
        const std::size_t length = dice_.one_in(3) ? shorter : dice_.below(shorter + 1);
        for (std::size_t at = 0; at < length; ++at)
            second[at] = first[at];
    }

    void choose_character_fields() {
        const std::uint32_t length = text_[1] + 1U;
        const std::uint32_t second_length = is({"TR", "TRT"}) ? 256 : length;
        const Address first = place(length);
        const Address second = place_near(first, second_length);
        set_first(first);
        set_second(is({"MVCIN"}) ? second + (length - 1) : second);

        const auto field = bytes_at(first, length);
        const auto source = bytes_at(second, second_length);
        if (is({"CLC", "XC"})) {
            match_prefix(field, source);
        } else if (is({"TRT"})) {
            std::ranges::generate(source, [&] { return dice_.one_in(length + 1) ? dice_.byte() : Byte{0}; });
        } else if (is({"ED", "EDMK"})) {
            for (std::uint32_t at = 0, size = 0; at < length; at += size) {
                size = std::min(length - at, dice_.between(1, 8));
                dice_.fill_packed(source.subspan(at, size), 15);
            }
            std::ranges::generate(field, [&] {
                return dice_.one_of<Byte>({0x20, 0x20, 0x20, 0x20, 0x20, 0x21, 0x22, 0x4B, dice_.byte()});
            });
        }
    }

    void choose_decimal_fields() {
        const std::uint32_t first_length = left() + 1;
        const std::uint32_t second_length = right() + 1;
        const Address first = place(first_length);
        set_first(first);
        const bool leave_room = is({"MP", "DP"}) && second_length < first_length && !dice_.one_in(4);
        dice_.fill_packed(bytes_at(first, first_length),
                          leave_room ? 2 * (first_length - second_length) - 1 + is({"DP"}) * right() : 31);
        if (is({"SRP"}))
            return set_second(Address(dice_.one_of({dice_.below(8) - 4, dice_.below(64), dice_.integer()})));

        // Arithmetic is defined for overlapping fields when their right ends coincide.
        Address second = place_near(first, second_length);
        const Address right_aligned = first + first_length - second_length;
        if (dice_.one_in(8) && right_aligned - trial_.window_address < window_size)
            second = right_aligned;
        else if (is({"PACK"}))
            dice_.fill(bytes_at(second, second_length));
        else
            dice_.fill_packed(bytes_at(second, second_length), 31);
        set_second(second);
    }

    void choose_long_operands() {
        const auto any_length = [&] {
            return dice_.one_of({0U, dice_.below(16), dice_.below(250), dice_.below(250)});
        };
        const std::uint32_t first_length = any_length();
        const std::uint32_t second_length = dice_.one_in(4) ? first_length : any_length();
        const Byte padding = dice_.byte();
        trial_.first_operand = place(first_length);
        trial_.second_operand = place_near(trial_.first_operand, second_length);
        if (is({"CLCL"}) && !dice_.one_in(4)) {
            const auto first = bytes_at(trial_.first_operand, first_length);
            const auto second = bytes_at(trial_.second_operand, second_length);
            if (dice_.one_in(2)) {
                std::ranges::fill(first, padding);
                std::ranges::fill(second.first(dice_.one_in(2) ? second_length : second_length * 7 / 8),
                                  padding);
            }
            match_prefix(first, second);
        }
        const auto set_pair = [&](unsigned even, Address address, std::uint32_t length, Byte top) {
            gr(even) = length == 0 ? dice_.integer() : with_top_byte(address);
            gr(even + 1) = std::uint32_t{top} << 24 | length;
            taken_[even] = taken_[(even + 1) % 16] = true;
        };
        set_pair(left(), trial_.first_operand, first_length, dice_.byte());
        set_pair(right(), trial_.second_operand, second_length, padding);
    }

    /// An EX, whose register takes over some bits of the instruction's second byte.
    Bytes execute_at(Address target) {
        const unsigned modifier = dice_.one_in(4) ? 0 : free_register();
        if (modifier != 0) {
            const Byte moved = text_[1] & dice_.byte();
            gr(modifier) = dice_.integer() << 8 | moved;
            text_[1] &= static_cast<Byte>(~(moved & dice_.byte()));
        }
        if (dice_.one_in(32))
            target = storage_size_ < Address::space && dice_.one_in(2) ? Address(storage_size_) : target + 1;
        const unsigned index = dice_.one_in(2) ? 0 : free_register();
        return MachineCode().rr("EX", modifier, index).halfword(aim(target, index)).bytes();
    }

    const Opcode& opcode_;
    std::uint32_t storage_size_;
    Dice& dice_;
    Trial trial_;
    Bytes text_;
    Bytes window_ = Bytes(window_size);
    std::uint32_t boundary_ = 0; ///< As an offset in the window.
    std::uint32_t present_ = 0;  ///< How much of the window is inside storage.
    std::bitset<16> taken_;      ///< Registers that hold parts of addresses.
};

} // namespace

Trial generate_trial(const Opcode& opcode, std::uint32_t storage_size, Dice& dice) {
    // Every instruction takes its turn as the target of EX, so EX's own row is left the case of EX on EX.
    const bool under_execute = opcode.mnemonic == "EX" || dice.one_in(8);
    return TrialBuilder(opcode, storage_size, dice).build(under_execute);
}

} // namespace deckhand::cpu::reference

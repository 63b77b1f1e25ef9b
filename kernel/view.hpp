// Typed, big-endian views of guest storage. They hold no copy; out of range, they throw cpu::AddressingError.
#pragma once

#include "cpu/storage.hpp"
#include "formats/ebcdic.hpp"

#include <type_traits>

namespace deckhand::kernel {

using cpu::Address;

/// A number, enumeration or address of `Size` bytes.
template <class Value, std::uint32_t Size = sizeof(Value)>
class Field {
public:
    Field(cpu::Storage& storage, Address address) : storage_(&storage), address_(address) {}

    Address address() const { return address_; }

    Value get() const {
        const ByteView bytes = storage_->view(address_, Size);
        if constexpr (std::is_same_v<Value, Address>)
            return Address(read_big_endian(bytes));
        else
            return read_big_endian<Value>(bytes);
    }

    void set(Value value) const {
        std::array<Byte, Size> bytes{};
        if constexpr (std::is_same_v<Value, Address>)
            write_big_endian(bytes, value.value());
        else
            write_big_endian(bytes, static_cast<std::uint64_t>(value));
        storage_->write(address_, bytes);
    }

    bool test(Value bits) const { return (get() & bits) != 0; }
    void turn(Value bits, bool on) const { set(static_cast<Value>(on ? get() | bits : get() & ~bits)); }
    void turn_on(Value bits) const { turn(bits, true); }
    void turn_off(Value bits) const { turn(bits, false); }

private:
    cpu::Storage* storage_;
    Address address_;
};

using ByteField = Field<Byte>;
using HalfField = Field<std::uint16_t>;
using WordField = Field<std::uint32_t>;
using AddressField = Field<Address, 3>;
using HalfAddressField = Field<Address, 2>;
using WordAddressField = Field<Address, 4>;

/// Blank-padded EBCDIC.
template <std::uint32_t Size>
class TextField {
public:
    TextField(cpu::Storage& storage, Address address) : storage_(&storage), address_(address) {}

    std::string get() const { return formats::read_text(storage_->view(address_, Size)); }

    void set(std::string_view text) const {
        std::array<Byte, Size> bytes{};
        formats::write_text(bytes, text);
        storage_->write(address_, bytes);
    }

private:
    cpu::Storage* storage_;
    Address address_;
};

using NameField = TextField<8>;

/// A control block, whose subclass names its fields.
class Block {
public:
    Block(cpu::Storage& storage, Address address) : storage_(&storage), address_(address) {}

    Address address() const { return address_; }
    cpu::Storage& storage() const { return *storage_; }

    template <class View>
    View at(std::uint32_t offset) const {
        return View(*storage_, address_ + offset);
    }

private:
    cpu::Storage* storage_;
    Address address_;
};

} // namespace deckhand::kernel

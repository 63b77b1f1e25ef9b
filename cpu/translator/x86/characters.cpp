// The storage-immediate instructions, and those on two fields of one length.
#include "cpu/arithmetic/lookups.hpp"
#include "cpu/interpreter/step.hpp"
#include "cpu/translator/x86/bindings.hpp"
#include "cpu/translator/x86/routines.hpp"
#include "cpu/translator/x86/variable_lengths.hpp"

namespace deckhand::cpu::translator::x86 {
namespace {

using interpreter::Step;

constexpr std::uint32_t vector_size = 16;
constexpr std::uint32_t wide_vector_size = 32;
constexpr std::uint32_t longest_by_words = 32;
constexpr std::uint32_t longest_by_bytes = 12;

// Storage and immediate

/// A number, or EDX.
asmjit::Operand immediate_byte(Emitter& e) {
    if (!e.current.second_byte_varies())
        return Imm(e->immediate);
    e.load_second_byte(edx);
    return edx;
}

void move_immediate(Emitter& e) {
    const Mem target = e.writable(e.first_address(), 1).at(0, 1);
    const asmjit::Operand value = immediate_byte(e);
    e.emit(Inst::kIdMov, target, value.isImm() ? value : asmjit::Operand(dl));
}

void compare_immediate(Emitter& e) {
    e.movzx(witness.r32(), e.readable(e.first_address(), 1).at(0, 1));
    const asmjit::Operand value = immediate_byte(e);
    e.compare_witness(value.isImm() ? value : asmjit::Operand(rdx));
}

void test_under_mask(Emitter& e) {
    e.movzx(eax, e.readable(e.first_address(), 1).at(0, 1));
    const asmjit::Operand mask = immediate_byte(e);
    e.emit(Inst::kIdAnd, eax, mask);
    e.mov(witness.r32(), eax);
    if (mask.isImm() && std::has_single_bit(e->immediate)) {
        e.shl(witness, 63 - std::countr_zero(e->immediate));
        return;
    }
    e.neg(witness);
    e.mov(rcx, witness);
    e.cmovnz(rcx, witness_in_frame(3));
    e.emit(Inst::kIdCmp, eax, mask);
    e.cmove(witness, rcx);
}

template <Inst::Id Operation>
void connect_immediate(Emitter& e) {
    const Mem target = e.writable(e.first_address(), 1).at(0, 1);
    e.movzx(witness.r32(), target);
    e.emit(Operation, witness.r32(), immediate_byte(e));
    e.mov(target, witness.r8());
    e.neg(witness);
}

// Moves and connectives

/// Wide vectors must be followed by VZEROUPPER, so they pay only for longer fields.
template <class Visit>
void for_each_wide_piece(Emitter& e, std::uint32_t length, Visit visit) {
    const bool is_wide = e.extensions().avx2 && length >= 2 * wide_vector_size;
    for_each_piece(length, is_wide ? wide_vector_size : vector_size,
                   [&](std::uint32_t at, std::uint32_t size) {
                       visit(at, size);
                       if (size == wide_vector_size && length - at < 2 * size)
                           e.vzeroupper();
                   });
}

/// With the bytes of RAX, which are all alike.
void fill_field(Emitter& e, const Place& place, std::uint32_t length) {
    if (length >= vector_size) {
        e.movq(xmm0, rax);
        e.punpcklqdq(xmm0, xmm0);
    }
    for_each_wide_piece(e, length, [&](std::uint32_t at, std::uint32_t size) {
        if (size == wide_vector_size && at == 0)
            e.vinserti128(ymm0, ymm0, xmm0, 1);
        if (size == wide_vector_size)
            e.vmovups(place.at(at, size), ymm0);
        else if (size == vector_size)
            e.movups(place.at(at, size), xmm0);
        else
            e.mov(place.at(at, size), sized(rax, size));
    });
}

void load_piece(Emitter& e, const Gp& to, const Mem& from) {
    if (from.size() < 4)
        e.movzx(to.r32(), from);
    else
        e.mov(sized(to, from.size()), from);
}

struct Fields {
    std::uint32_t length;
    Place to;
    Place from;
};

Fields changed_fields(Emitter& e) {
    const std::uint32_t length = field_length(e);
    const Place to = e.writable(e.first_address(), length);
    return {length, to, e.readable(e.second_address(), length)};
}

/// Pieces may be moved whole unless a byte would be fetched after it had been stored.
void detour_if_propagating(Emitter& e, const Fields& fields) {
    e.detour_if_distance(fields.to, fields.from, 1, static_cast<std::int32_t>(fields.length) - 1);
}

void move_characters(Emitter& e) {
    if (e.current.second_byte_varies())
        return move_variable(e);
    const Fields fields = changed_fields(e);
    if (e.distance(fields.to, fields.from) == 1) {
        e.movzx(eax, fields.from.at(0, 1));
        e.imul(rax, e.constant(0x0101'0101'0101'0101));
        fill_field(e, fields.to, fields.length);
    } else {
        detour_if_propagating(e, fields);
        for_each_wide_piece(e, fields.length, [&](std::uint32_t at, std::uint32_t size) {
            if (size == wide_vector_size) {
                e.vmovups(ymm0, fields.from.at(at, size));
                e.vmovups(fields.to.at(at, size), ymm0);
            } else if (size == vector_size) {
                e.movups(xmm0, fields.from.at(at, size));
                e.movups(fields.to.at(at, size), xmm0);
            } else {
                load_piece(e, rax, fields.from.at(at, size));
                e.mov(fields.to.at(at, size), sized(rax, size));
            }
        });
    }
    e.add_work(Step::work_of_field(fields.length));
}

/// MVN and MVZ, which nearly always move one sign.
template <Byte Mask>
void move_half_bytes(Emitter& e) {
    if (field_length(e) > longest_by_bytes)
        return e.interpret(0);
    const Fields fields = changed_fields(e);
    for (std::uint32_t at = 0; at < fields.length; ++at) {
        e.movzx(eax, fields.to.at(at, 1));
        e.movzx(ecx, fields.from.at(at, 1));
        e.xor_(ecx, eax);
        e.and_(ecx, Mask);
        e.xor_(eax, ecx);
        e.mov(fields.to.at(at, 1), al);
    }
}

template <Inst::Id Operation, Inst::Id VectorOperation>
void connect_characters(Emitter& e) {
    const Fields fields = changed_fields(e);
    detour_if_propagating(e, fields);
    e.xor_(witness.r32(), witness.r32());
    if (Operation == Inst::kIdXor && e.distance(fields.to, fields.from) == 0) {
        e.xor_(eax, eax);
        fill_field(e, fields.to, fields.length);
        return e.add_work(Step::work_of_field(fields.length));
    }
    if (fields.length >= vector_size)
        e.pxor(xmm2, xmm2);
    for_each_piece(fields.length, vector_size, [&](std::uint32_t at, std::uint32_t size) {
        if (size == vector_size) {
            e.movdqu(xmm0, fields.to.at(at, size));
            e.movdqu(xmm1, fields.from.at(at, size));
            e.emit(VectorOperation, xmm0, xmm1);
            e.movdqu(fields.to.at(at, size), xmm0);
            e.por(xmm2, xmm0);
        } else {
            load_piece(e, rax, fields.to.at(at, size));
            e.emit(Operation, sized(rax, size), fields.from.at(at, size));
            e.mov(fields.to.at(at, size), sized(rax, size));
            e.or_(witness, rax);
        }
    });
    if (fields.length >= vector_size) {
        e.packsswb(xmm2, xmm2); // Saturating, it leaves nothing zero that was not.
        e.movq(rax, xmm2);
        e.or_(witness, rax);
    }
    e.neg(witness);
    e.sbb(witness, witness);
    e.add_work(Step::work_of_field(fields.length));
}

void exclusive_or_characters(Emitter& e) {
    if (e.current.second_byte_varies())
        return exclusive_or_variable(e);
    connect_characters<Inst::kIdXor, Inst::kIdPxor>(e);
}

// Comparison

/// For a field of a vector or more. The last vector may overlap the one before.
void compare_by_vectors(Emitter& e, const Place& first, const Place& second, std::uint32_t length) {
    const Label differs = e.newLabel();
    const Label decided = e.newLabel();
    e.xor_(witness.r32(), witness.r32());
    for (std::uint32_t done = 0; done < length; done += vector_size) {
        const std::uint32_t at = std::min(done, length - vector_size);
        e.movdqu(xmm0, first.at(at, vector_size));
        e.movdqu(xmm1, second.at(at, vector_size));
        e.pcmpeqb(xmm0, xmm1);
        e.pmovmskb(eax, xmm0);
        e.mov(ecx, at);
        e.sub(eax, 0xFFFF); // Its lowest bit that is on is the first lane that differs.
        if (done + vector_size < length)
            e.jnz(differs);
    }
    e.jz(decided);
    e.bind(differs);
    e.bsf(eax, eax);
    e.add(ecx, eax);
    for (const auto& [to, place] : {std::pair(Gp(witness), first), std::pair(Gp(rax), second)}) {
        e.load_pointer(rax, place);
        e.movzx(to.r32(), ptr(rax, rcx, 0, 0, 1));
    }
    e.sub(witness, rax);
    e.bind(decided);
}

void compare_characters(Emitter& e) {
    if (e.current.second_byte_varies())
        return compare_variable(e);
    const std::uint32_t length = field_length(e);
    const Place first = e.readable(e.first_address(), length);
    const Place second = e.readable(e.second_address(), length);
    if (length < 8) {
        e.load_field(witness, first, 0, length);
        e.load_field(rax, second, 0, length);
        e.compare_witness(rax);
    } else if (length <= longest_by_words) {
        const Label decided = e.newLabel();
        for_each_piece(length, 8, [&](std::uint32_t at, std::uint32_t size) {
            if (at != 0)
                e.jne(decided);
            e.load_big(rax, first.at(at, size));
            e.load_big(rcx, second.at(at, size));
            e.cmp(rax, rcx);
        });
        e.bind(decided);
        e.seta(al);
        e.movzx(witness.r32(), al);
        e.sbb(witness, 0);
    } else {
        compare_by_vectors(e, first, second, length);
    }
    e.add_work(Step::work_of_field(length));
}

// Translation

void translate_characters(Emitter& e) {
    if (e.current.second_byte_varies())
        return translate_variable(e);
    const std::uint32_t length = field_length(e);
    const Place field = e.writable(e.first_address(), length);
    const Place table = e.readable(e.second_address(), lookups::table_size);
    e.load_pointer(rdx, table);
    if (length <= longest_by_bytes) {
        for (std::uint32_t at = 0; at < length; ++at) {
            e.movzx(eax, field.at(at, 1));
            e.movzx(eax, ptr(rdx, rax, 0, 0, 1));
            e.mov(field.at(at, 1), al);
        }
    } else {
        e.load_pointer(rax, field);
        e.mov(esi, length);
        e.call_routine(lookups::translate);
    }
    e.add_work(Step::work_of_lookups(length));
}

void translate_and_test(Emitter& e) {
    if (e.current.second_byte_varies())
        return scan_variable(e);
    const std::uint32_t length = field_length(e);
    const Place field = e.readable(e.first_address(), length);
    const Place table = e.readable(e.second_address(), lookups::table_size);
    const SavedPlace saved(e, field);
    e.load_pointer(rdx, table);
    e.load_pointer(rax, field);
    e.mov(esi, length);
    e.call_routine(lookups::scan);

    static_assert(Step::work_of_lookups(4) == 1);
    e.mov(rcx, rax);
    e.shr(ecx, 2);
    e.add_work(rcx);
    const Label done = e.newLabel();
    e.xor_(witness.r32(), witness.r32());
    e.cmp(eax, length);
    e.je(done);
    e.lea(witness, ptr(rax, 1 - static_cast<std::int32_t>(length)));
    e.or_(witness, 1); // Positive only at the last byte.
    e.load_address(esi, saved.restore());
    e.add(esi, eax);
    e.insert(1, esi, Address::mask);
    e.insert(2, edx, 0xFF);
    e.bind(done);
}

} // namespace

std::span<const Binding> character_bindings() {
    static constexpr auto bindings = std::to_array<Binding>({
        {"MVI", move_immediate, trait::any_second_byte},
        {"CLI", compare_immediate, trait::any_second_byte},
        {"TM", test_under_mask, trait::any_second_byte},
        {"NI", connect_immediate<Inst::kIdAnd>, trait::any_second_byte},
        {"OI", connect_immediate<Inst::kIdOr>, trait::any_second_byte},
        {"XI", connect_immediate<Inst::kIdXor>, trait::any_second_byte},
        {"MVC", move_characters, trait::any_second_byte},
        {"CLC", compare_characters, trait::any_second_byte},
        {"MVN", move_half_bytes<0x0F>},
        {"MVZ", move_half_bytes<0xF0>},
        {"NC", connect_characters<Inst::kIdAnd, Inst::kIdPand>},
        {"OC", connect_characters<Inst::kIdOr, Inst::kIdPor>},
        {"XC", exclusive_or_characters, trait::any_second_byte},
        {"TR", translate_characters, trait::any_second_byte},
        {"TRT", translate_and_test, trait::any_second_byte},
    });
    return bindings;
}

} // namespace deckhand::cpu::translator::x86

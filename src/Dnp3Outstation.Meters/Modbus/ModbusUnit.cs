using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// One device on a <see cref="ModbusClient"/>'s line. Addresses are those on the wire, from 0. A request that fails throws
/// <see cref="ModbusException"/>. Calls from several threads take turns. A write that is given a control handler's token is not sent
/// unless its <see cref="ModbusUnitOptions.Timeout"/> still fits in the control's time.
/// </summary>
public sealed class ModbusUnit
{
    /// <summary>The most registers that one read can ask for.</summary>
    public const int MaxRegistersRead = 125;

    /// <summary>The most coils or discrete inputs that one read can ask for.</summary>
    public const int MaxBitsRead = 2000;

    private const int MaxRegistersWritten = 123;
    private const int MaxCoilsWritten = 1968;

    private readonly ModbusClient _client;

    internal ModbusUnit(ModbusClient client, byte id, ModbusUnitOptions options, UnitHealth health)
    {
        _client = client;
        Id = id;
        Options = options;
        Health = health;
    }

    /// <summary>The unit's address on its line.</summary>
    public byte Id { get; }

    /// <summary>The unit's timing.</summary>
    public ModbusUnitOptions Options { get; }

    internal UnitHealth Health { get; }

    internal bool IsBackingOff => Health.IsBackingOff;

    /// <summary>Reads coils (function 1).</summary>
    public Task<bool[]> ReadCoilsAsync(ushort address, int count, CancellationToken cancellationToken = default) =>
        ReadBitsAsync(ModbusFunction.ReadCoils, address, count, cancellationToken);

    /// <summary>Reads discrete inputs (function 2).</summary>
    public Task<bool[]> ReadDiscreteInputsAsync(ushort address, int count, CancellationToken cancellationToken = default) =>
        ReadBitsAsync(ModbusFunction.ReadDiscreteInputs, address, count, cancellationToken);

    /// <summary>Reads holding registers (function 3).</summary>
    public Task<ushort[]> ReadHoldingRegistersAsync(ushort address, int count, CancellationToken cancellationToken = default) =>
        ReadRegistersAsync(ModbusFunction.ReadHoldingRegisters, address, count, cancellationToken);

    /// <summary>Reads input registers (function 4).</summary>
    public Task<ushort[]> ReadInputRegistersAsync(ushort address, int count, CancellationToken cancellationToken = default) =>
        ReadRegistersAsync(ModbusFunction.ReadInputRegisters, address, count, cancellationToken);

    /// <summary>Writes one coil (function 5).</summary>
    public Task WriteCoilAsync(ushort address, bool value, CancellationToken cancellationToken = default) =>
        SendAsync(new ModbusRequest(Id, ModbusFunction.WriteCoil, address, value ? (ushort)0xFF00 : (ushort)0), 0, cancellationToken);

    /// <summary>Writes one holding register (function 6).</summary>
    public Task WriteRegisterAsync(ushort address, ushort value, CancellationToken cancellationToken = default) =>
        SendAsync(new ModbusRequest(Id, ModbusFunction.WriteRegister, address, value), 0, cancellationToken);

    /// <summary>Writes neighbouring coils (function 15).</summary>
    public Task WriteCoilsAsync(ushort address, ReadOnlySpan<bool> values, CancellationToken cancellationToken = default)
    {
        var count = CheckCount(address, values.Length, MaxCoilsWritten);
        var data = new byte[(count + 7) / 8];
        for (var i = 0; i < count; i++)
        {
            data[i / 8] |= (byte)(values[i] ? 1 << (i % 8) : 0);
        }

        return SendAsync(new ModbusRequest(Id, ModbusFunction.WriteCoils, address, count, data), 0, cancellationToken);
    }

    /// <summary>Writes neighbouring holding registers (function 16).</summary>
    public Task WriteRegistersAsync(ushort address, ReadOnlySpan<ushort> values, CancellationToken cancellationToken = default)
    {
        var count = CheckCount(address, values.Length, MaxRegistersWritten);
        var data = new byte[count * 2];
        for (var i = 0; i < count; i++)
        {
            BinaryPrimitives.WriteUInt16BigEndian(data.AsSpan(i * 2), values[i]);
        }

        return SendAsync(new ModbusRequest(Id, ModbusFunction.WriteRegisters, address, count, data), 0, cancellationToken);
    }

    /// <summary>
    /// Function 3 with quantity 0, which the standard forbids: the unit chooses the length. It is not repeated, because such a
    /// read may move a cursor.
    /// </summary>
    internal async Task<byte[]> ReadPageAsync(ushort address, CancellationToken cancellationToken)
    {
        var request = new ModbusRequest(Id, ModbusFunction.ReadHoldingRegisters, address, 0);
        return (await SendAsync(request, 0, cancellationToken).ConfigureAwait(false))[2..];
    }

    /// <summary>Waits for as long as the next request would, after one that got no reply.</summary>
    internal Task WaitOutLateReplyAsync(CancellationToken cancellationToken) => _client.DrainAsync(this, cancellationToken);

    internal SendWindow OpenWindow(CancellationToken cancellationToken) => _client.OpenWindow(this, cancellationToken);

    /// <inheritdoc cref="ModbusEndpoint.TimersOf"/>
    internal TimeProvider TimersOf(TimeProvider time) => _client.TimersOf(time);

    /// <inheritdoc cref="ModbusClient.Link"/>
    internal CancellationTokenSource Link(CancellationToken cancellationToken) => _client.Link(cancellationToken);

    /// <summary>Makes a request without allocating, and returns the length of the PDU that it has put into the reply.</summary>
    /// <param name="request">What to ask.</param>
    /// <param name="reply">Room for <see cref="ModbusRequest.LongestReply"/> octets.</param>
    /// <param name="retries">How often to repeat it.</param>
    /// <param name="window">For a write, the time in which it may be sent.</param>
    /// <param name="cancellationToken">A token from <see cref="Link"/>.</param>
    [AsyncMethodBuilder(typeof(PooledBuilder<>))]
    internal async ValueTask<int> RequestAsync(
        ModbusRequest request, byte[] reply, int retries, SendWindow? window, CancellationToken cancellationToken)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return await _client.ExchangeAsync(this, request, reply, window, cancellationToken).ConfigureAwait(false);
            }
            catch (ModbusException error) when (attempt < retries && IsWorthRepeating(error) && !(request.BacksOff && IsBackingOff))
            {
                if (error.Code == ModbusExceptionCode.DeviceBusy)
                {
                    await Task.Delay(Options.Timeout / 4, _client.Time, cancellationToken).ConfigureAwait(false);
                }
            }
        }
    }

    /// <summary>Reads any table, whether or not the unit is being left alone. A bit comes as a register that holds 0 or 1.</summary>
    internal async Task<ushort[]> ReadAsync(
        ModbusFunction function, ushort address, int count, int retries, bool isUrgent, CancellationToken cancellationToken)
    {
        var request = new ModbusRequest(Id, function, address, (ushort)count) { IsUrgent = isUrgent, BacksOff = false };
        return Unpack(request, await SendAsync(request, retries, cancellationToken).ConfigureAwait(false));
    }

    private static ushort[] Unpack(ModbusRequest request, byte[] pdu)
    {
        var values = new ushort[request.Operand];
        request.Unpack(pdu, values);
        return values;
    }

    private static ushort CheckCount(ushort address, int count, int most) =>
        (ushort)Setting.InRange(nameof(count), count, 1, Math.Min(most, 0x10000 - address));

    private async Task<bool[]> ReadBitsAsync(ModbusFunction function, ushort address, int count, CancellationToken cancellationToken)
    {
        var request = new ModbusRequest(Id, function, address, CheckCount(address, count, MaxBitsRead));
        var pdu = await SendAsync(request, Options.Retries, cancellationToken).ConfigureAwait(false);
        return Array.ConvertAll(Unpack(request, pdu), bit => bit != 0);
    }

    private async Task<ushort[]> ReadRegistersAsync(ModbusFunction function, ushort address, int count, CancellationToken cancellationToken)
    {
        var request = new ModbusRequest(Id, function, address, CheckCount(address, count, MaxRegistersRead));
        var pdu = await SendAsync(request, Options.Retries, cancellationToken).ConfigureAwait(false);
        return Unpack(request, pdu);
    }

    private async Task<byte[]> SendAsync(ModbusRequest request, int retries, CancellationToken cancellationToken)
    {
        var reply = new byte[ModbusRequest.LongestReply];
        try
        {
            using var window = request.IsRead ? null : OpenWindow(cancellationToken);
            using var either = Link(cancellationToken);
            return reply[..await RequestAsync(request, reply, retries, window, either.Token).ConfigureAwait(false)];
        }
        finally
        {
            await SocketLoop.Leave();
        }
    }

    private static bool IsWorthRepeating(ModbusException error) => !error.UnitAnswered || error.Code == ModbusExceptionCode.DeviceBusy;
}

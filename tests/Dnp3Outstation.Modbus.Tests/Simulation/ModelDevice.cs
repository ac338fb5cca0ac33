using System.Buffers.Binary;

namespace Dnp3Outstation.Modbus.Tests.Simulation;

public enum Framing
{
    Tcp,
    Rtu,
    RtuWithEcho,
}

/// <summary>A unit with coils and a register. It acts on a write at once, and then answers soon, late, or not at all.</summary>
internal sealed class ModelDevice(Framing framing, Random random, ControlLedger ledger)
{
    public const int CoilCount = 16;

    private ushort _register;

    public bool[] Coils { get; } = new bool[CoilCount];

    public bool Misbehaves { get; set; } = true;

    public IEnumerable<(byte[] Octets, TimeSpan Delay)> Receive(byte[] frame)
    {
        if (framing == Framing.RtuWithEcho)
        {
            yield return (frame, TimeSpan.Zero);
        }

        var luck = Misbehaves ? random.Next(40) : int.MaxValue;
        var pdu = Execute(framing == Framing.Tcp ? frame[7..] : frame[1..^2], refuses: luck == 0);
        var delay = TimeSpan.FromMilliseconds(luck switch { 1 => 1500, < 6 => random.Next(900), _ => 0 });
        if (luck != 2)
        {
            yield return (framing == Framing.Tcp ? [.. frame[..5], (byte)(pdu.Length + 1), 1, .. pdu] : Wire.WithCrc([1, .. pdu]), delay);
        }
    }

    private byte[] Execute(byte[] pdu, bool refuses)
    {
        var address = BinaryPrimitives.ReadUInt16BigEndian(pdu.AsSpan(1));
        var operand = BinaryPrimitives.ReadUInt16BigEndian(pdu.AsSpan(3));
        switch (pdu[0])
        {
            case 1 when operand == 0:
                return [0x81, 3];
            case 1:
                var bits = Enumerable.Range(0, operand).Sum(n => Coils[address + n] ? 1 << n : 0);
                return operand > 8 ? [1, 2, (byte)bits, (byte)(bits >> 8)] : [1, 1, (byte)bits];
            case 3:
                return [3, 2, (byte)(_register >> 8), (byte)_register];
            case 5 when operand == 0:
                Coils[address] = false;
                return pdu;
            case 5:
                Coils[address] = true;
                ledger.PulseArrived(address);
                return pdu;
            case 6 when refuses:
                return [0x86, 4];
            default:
                _register = operand;
                ledger.Arrived(operand);
                return pdu;
        }
    }
}

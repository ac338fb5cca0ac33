using System.Buffers.Binary;
using Dnp3Outstation.Events;

namespace Dnp3Outstation.Tests.Properties.Simulation;

/// <summary>An event of type 0 (binary), 1 (analog) or 2 (counter). Its time is its place in the order of occurrence.</summary>
internal readonly record struct ModelEvent(int Type, int Index, int Value, int Time);

/// <summary>
/// What must be true of the events that a master takes in, knowing only which were made. It reads their octets by itself, and knows
/// nothing of confirms or queues.
/// </summary>
internal sealed class EventModel(Scenario scenario)
{
    private static readonly (byte Group, byte Variation)[] Objects = [(2, 2), (32, 3), (22, 5)];

    private readonly List<ModelEvent> _made = [];
    private readonly HashSet<int> _received = [];
    private readonly int[] _newestOfType = [-1, -1, -1];
    private int _newestInResponse;

    // How many events had been made when the master last saw the overflow bit.
    private int _toldOfOverflowAt;

    public int Missing => _made.Count - _received.Count;

    public int Repeated { get; private set; }

    /// <summary>Whether the last request to reach the outstation came twice, so that the master may join parts of two answers.</summary>
    public bool IsRequestRepeated { get; set; }

    public ModelEvent Make(int type, int index)
    {
        _made.Add(new(type, index, type == 0 ? _made.Count % 2 : _made.Count * 7, _made.Count));
        return _made[^1];
    }

    public void Take(byte[] fragment)
    {
        if ((fragment[3] & 0x08) != 0)
        {
            Assert.True(_made.Any(item => FullAt(item) is not null), "The overflow bit is set, though no buffer can have been full.");
            _toldOfOverflowAt = _made.Count;
        }

        // After an overflow, a repeated read with a count takes other events than the first did, and older ones than its neighbours.
        var mayBeJoined = IsRequestRepeated && (fragment[3] & 0x08) != 0;
        _newestInResponse = (fragment[0] & 0x80) == 0 && !mayBeJoined ? _newestInResponse : -1;
        foreach (var item in Read(fragment.AsSpan(4)))
        {
            Assert.True((fragment[0] & 0x20) != 0, "A fragment with events does not ask for a confirm.");
            Assert.Equal(_made[item.Time], item);
            Assert.True(item.Time > _newestInResponse, $"{item} is out of order within its response.");
            _newestInResponse = item.Time;
            if (!_received.Add(item.Time))
            {
                Repeated++;
                continue;
            }

            Assert.True(item.Time > _newestOfType[item.Type], $"{item} has been overtaken by a newer event of its type.");
            _newestOfType[item.Type] = item.Time;
        }
    }

    /// <summary>Called when the master has drained the outstation.</summary>
    public void CheckLosses()
    {
        foreach (var item in _made.Where(item => !_received.Contains(item.Time)))
        {
            var fullAt = FullAt(item);
            Assert.True(fullAt is not null, $"{item} is lost, though there was always room for it.");
            Assert.True(_toldOfOverflowAt > fullAt, $"{item} is lost, and the master has not seen the overflow bit since.");
        }
    }

    private static List<ModelEvent> Read(ReadOnlySpan<byte> objects)
    {
        // Each has flags, a 32-bit value unless it is a binary, and a time. Static data follows them.
        List<ModelEvent> events = [];
        while (!objects.IsEmpty && Array.IndexOf(Objects, (objects[0], objects[1])) is >= 0 and var type)
        {
            var width = objects[2] switch { 0x17 => 1, 0x28 => 2, var other => throw new InvalidDataException($"Qualifier {other:X2}.") };
            objects = objects[3..];
            for (var count = Take(ref objects, width); count > 0; count--)
            {
                var (index, flags) = (Take(ref objects, width), Take(ref objects, 1));
                Assert.Equal(1, flags & 0x7F);
                events.Add(new(type, index, type == 0 ? flags >> 7 : Take(ref objects, 4), Take(ref objects, 6)));
            }
        }

        return events;
    }

    private static int Take(ref ReadOnlySpan<byte> octets, int size)
    {
        Span<byte> padded = stackalloc byte[8];
        octets[..size].CopyTo(padded);
        octets = octets[size..];
        return checked((int)BinaryPrimitives.ReadInt64LittleEndian(padded));
    }

    /// <summary>The first event that could have pushed this one out of its buffer, if any.</summary>
    private int? FullAt(ModelEvent item) => _made.Skip(item.Time + 1)
        .Where(later => scenario.Policy == EventBufferPolicy.SharedPool || later.Type == item.Type)
        .Select(later => (int?)later.Time)
        .ElementAtOrDefault(scenario.Capacity - 1);
}

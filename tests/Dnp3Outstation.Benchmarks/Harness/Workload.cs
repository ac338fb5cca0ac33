using System.Globalization;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>What is polled: analog inputs, and ten each of binary inputs, counters, binary outputs and analog outputs.</summary>
internal sealed record Workload(int Points)
{
    /// <summary>With more points, the response would not fit one fragment.</summary>
    public const int MostPoints = 419;
    public const int OtherPoints = 40;

    private const string Header = "type,index,name,class,variation,event variation";
    private const byte Online = 0x01, State = 0x80;

    public static Workload Meter { get; } = new(80);

    public int Analogs => Points - OtherPoints;

    /// <summary>The objects of the response to an integrity poll, put together by hand.</summary>
    public byte[] Objects => [.. Binaries(1), .. Binaries(10), .. Numbers(20, 10), .. Numbers(30, Analogs), .. Numbers(40, 10)];

    public static int ValueOf(Point point) => point is BinaryInput or BinaryOutput ? point.Index.Value % 2 : NumberAt(point.Index.Value);

    public IEnumerable<string> List() =>
    [
        Header,
        .. Enumerable.Range(0, 10).Select(n => $"binary,{n},bi{n},1,2,2"),
        .. Enumerable.Range(0, Analogs).Select(n => $"analog,{n},ai{n},2,1,3"),
        .. Enumerable.Range(0, 10).Select(n => $"counter,{n},ct{n},3,1,5"),
        .. Enumerable.Range(0, 10).Select(n => $"binary output,{n},bo{n},0,2,"),
        .. Enumerable.Range(0, 10).Select(n => $"analog output,{n},ao{n},0,1,"),
    ];

    /// <summary>Reads only the layout of <see cref="List"/>, so that the embedding needs nothing but the core package.</summary>
    public static PointMap Read(string path)
    {
        var (lines, points) = (File.ReadAllLines(path), new PointMap());
        if (lines is not [Header, ..])
        {
            throw new FormatException($"{path} must start with the line: {Header}");
        }

        foreach (var line in lines.Skip(1).Where(line => line.Length > 0))
        {
            if (line.Split(',') is not [var type, var index, var name, var eventClass, var variation, var eventVariation])
            {
                throw new FormatException($"{path} has a line without six cells: {line}");
            }

            points.Add(TypeOf(type), Number(index), name, new()
            {
                Class = (EventClass)Number(eventClass),
                Variation = Number(variation),
                EventVariation = eventVariation.Length == 0 ? null : Number(eventVariation),
            });
        }

        return points;
    }

    private static int NumberAt(int index) => 70_000 + (index * 37);

    private static byte[] Binaries(byte group) =>
        [group, 2, 0x00, 0, 9, .. Enumerable.Range(0, 10).Select(index => (byte)(Online | (index % 2 * State)))];

    private static byte[] Numbers(byte group, int count)
    {
        byte[] range = count <= 256 ? [0x00, 0, (byte)(count - 1)] : [0x01, 0, 0, .. BitConverter.GetBytes((ushort)(count - 1))];
        return [group, 1, .. range, .. Enumerable.Range(0, count).SelectMany(n => BitConverter.GetBytes(NumberAt(n)).Prepend(Online))];
    }

    private static int Number(string cell) => int.Parse(cell, CultureInfo.InvariantCulture);

    private static PointType TypeOf(string cell) => cell switch
    {
        "binary" => PointType.BinaryInput,
        "analog" => PointType.AnalogInput,
        "counter" => PointType.Counter,
        "binary output" => PointType.BinaryOutput,
        "analog output" => PointType.AnalogOutput,
        _ => throw new FormatException($"A workload has no points of the type '{cell}'."),
    };
}

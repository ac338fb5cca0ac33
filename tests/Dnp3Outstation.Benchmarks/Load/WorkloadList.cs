using System.Globalization;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Benchmarks.Load;

/// <summary>The point list of a workload. Only this one layout is read, so that the embedding needs nothing but the core package.</summary>
internal static class WorkloadList
{
    private const string Header = "type,index,name,class,variation,event variation";

    /// <summary>The analog inputs, and ten points of each other type.</summary>
    public static void Write(string path, int analogs) => File.WriteAllLines(path,
    [
        Header,
        .. Enumerable.Range(0, 10).Select(n => $"binary,{n},bi{n},1,2,2"),
        .. Enumerable.Range(0, analogs).Select(n => $"analog,{n},ai{n},2,1,3"),
        .. Enumerable.Range(0, 10).Select(n => $"counter,{n},ct{n},3,1,5"),
        .. Enumerable.Range(0, 10).Select(n => $"binary output,{n},bo{n},0,2,"),
        .. Enumerable.Range(0, 10).Select(n => $"analog output,{n},ao{n},0,1,"),
    ]);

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

using System.Text;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.PointLists;

internal static class Lists
{
    public static PointListOptions Plain { get; } = new() { Addresses = AddressConvention.ZeroBased, WordOrder = WordOrder.HighFirst };

    public static string SamplePath(string name) => Path.Combine(SharedFolder.RepositoryRoot, "samples", "lists", name);

    public static PointList Read(string text, PointListOptions? options = null) =>
        PointList.Parse(Encoding.UTF8.GetBytes(text), "list.csv", options);

    public static ListedPoint Only(string text, PointListOptions? options = null) => Read(text, options).Points.Single();

    /// <summary>The first row's value when its registers hold this.</summary>
    public static double Value(string text, PointListOptions? options, params ushort[] registers) =>
        RegisterCodec.Decode(Read(text, options).Points[0].Source!, registers);

    /// <summary>Settings written as <c>key=value key=value</c>.</summary>
    public static Dictionary<string, string> Pairs(string settings) =>
        settings.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);

    public static PointListException Refused(string text, PointListOptions? options = null) =>
        Assert.Throws<PointListException>(() => Read(text, options));
}

using System.Text;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.TestKit;
using Xunit;

namespace Dnp3Outstation.Fuzz;

/// <summary>
/// A point list's file, behind one octet of options. It is either refused with a <see cref="PointListException"/>, or makes a
/// profile; and what is said about it holds no control character.
/// </summary>
internal sealed class PointListTarget : IFuzzTarget
{
    private const string Spreadsheet = "type;index;name;scale;deadband\r\nanalog;0;\"Spannung; L1\";0,1;2%\r\nbinary;1;Störung;;\r\n";
    private const string Formulas =
        "name,address,type,formula,Calc\na,0,u16,\"x*pow(10,sf['1']-3)\",(x-5)/2\nb_SF,1,s16,,\nc,2,string[4],,\n";

    public IEnumerable<byte[]> Seeds =>
        Directory.EnumerateFiles(Path.Combine(SharedFolder.RepositoryRoot, "samples", "lists"), "*.csv").Order().Select(File.ReadAllBytes)
            .Concat([Encoding.Latin1.GetBytes(Spreadsheet), [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Spreadsheet.Replace(';', '\t'))]])
            .Append(Encoding.UTF8.GetBytes(Formulas))
            .Select(file => (byte[])[0, .. file]);

    public void Run(byte[] input)
    {
        var bits = input.FirstOrDefault();
        var options = new PointListOptions
        {
            Addresses = Pick<AddressConvention>(bits & 3),
            WordOrder = Pick<WordOrder>((bits >> 2) & 3),
            InputTables = (bits & 0x10) == 0 ? null : (bits & 0x20) != 0,
            DecimalComma = (bits & 0x40) == 0 ? null : (bits & 0x80) != 0,
        };

        IEnumerable<string> said;
        try
        {
            var list = PointList.Parse(input.AsSpan(Math.Min(1, input.Length)), "fuzz.csv", options);
            Assert.Equal(list.Count, new PointListProfile(list).Map.Points.Count);
            said = list.Notes;
        }
        catch (PointListException refusal)
        {
            said = refusal.Message.Split(Environment.NewLine);
        }

        Assert.DoesNotContain(said, line => line.Any(char.IsControl));
    }

    private static T? Pick<T>(int choice)
        where T : struct, Enum => Enum.GetValues<T>() is var values && choice > 0 ? values[choice % values.Length] : null;
}

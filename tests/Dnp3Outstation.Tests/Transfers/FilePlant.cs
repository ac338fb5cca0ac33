using System.Text;
using Dnp3Outstation.Files;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Transfers;

/// <summary>The plant with files, and their requests in hex. Handles count from the bench's starting time.</summary>
public abstract class FilePlant : Plant
{
    protected const string First = "01E8665E", Second = "02E8665E";
    protected const int ToRead = 1, ToWrite = 2, ToAppend = 3;

    protected static string Text(string text) => Convert.ToHexString(Encoding.UTF8.GetBytes(text));

    protected static string Sized(int variation, string body) => $"46{variation:X2} 5B 01 {Hex.Parse(body).Length:X2}00 {body}";

    protected static string Open(string name, int mode, int size = 0) =>
        "19" + Sized(3, $"1A00 {Text(name).Length / 2:X2}00 000000000000 0000 00000000 {size:X2}000000 {mode:X2}00 0400 3412 {Text(name)}");

    protected static string Delete(string name) => "1B" + Open(name, 0)[2..];

    protected static string Close(string handle = First) => "1A" + Sized(4, $"{handle} 00000000 0000 3512 00");

    protected static string Read(int block, string handle = First) => "01" + Sized(5, $"{handle} {block:X2}000000");

    protected static string Write(int block, string data, bool isLast = false, string handle = First) =>
        "02" + Sized(5, $"{handle} {block:X2}0000{(isLast ? 80 : 0):00} {Text(data)}");

    /// <summary>The status in a response with g70v4 or g70v6.</summary>
    protected static FileStatus StatusOf(byte[] response)
    {
        response[2..8].ShouldBe($"0000 46 {(response[5] == 4 ? "04" : "06")} 5B 01");
        return (FileStatus)response[response[5] == 4 ? 22 : 18];
    }

    protected Task StartWithFiles(IOutstationFiles files, Action<OutstationBuilder>? more = null) => Start(builder =>
    {
        builder.Configure(options => options with { Files = new() { Files = files, MaxFileSize = 20, MaxOpenFiles = 2 } });
        more?.Invoke(builder);
    });

    protected void Expect(FileStatus status, params string[] requests) =>
        Array.ForEach(requests, request => StatusOf(Master.Request(request)).Should().Be(status, request));

    protected void Do(params string[] requests) => Expect(FileStatus.Success, requests);
}

using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class AttributeWriteTests : Plant
{
    private const string Location = "00F5 00 00 00 01 03 426179";

    [Fact]
    public async Task It_is_off_by_default()
    {
        await Start();
        Master.Request("02" + Location).ShouldBe("C0 81 0002");
    }

    [Fact]
    public async Task A_written_text_is_in_the_store_before_the_answer_and_wins_over_the_configured_one()
    {
        var store = new MemoryStore();
        await StartOn(store);
        Master.Request("02" + Location).ShouldBe("C0 81 0000");

        await StartOn(store.Copy());
        Master.Request("01 00F5 00 00 00").ShouldBe("C0 81 0000" + Location);
        Outstation.GetWrittenAttribute(245).Should().Be("Bay");
        Hex.Format(Master.Request("01 00FF 00 00 00")).Should().EndWith("F1 00 F5 01 F6 01 F7 01");
    }

    [Theory]
    [InlineData("00F8 00 00 00 01 01 41", "0002")] // the serial number
    [InlineData("00F6 00 01 01 01 01 41", "0004")] // another set
    [InlineData("00F6 00 00 00 02 01 41", "0004")] // a number
    [InlineData("00F6 00 00 00 01 01 FF", "0004")] // not UTF-8
    [InlineData("00F6 00 00 00 01 02 410A", "0004")] // two lines
    [InlineData("00F6 00 00 00 01 05 41", "0004")] // cut off
    public async Task A_bad_object_refuses_the_whole_write(string bad, string iin)
    {
        await StartOn(new());
        Master.Request("02" + Location + bad).ShouldBe("C0 81" + iin);
        Master.Request("01 00F5 00 00 00").ShouldBe("C1 81 0000 00F5 00 00 00 01 01 78");
    }

    private Task StartOn(MemoryStore store) => Start(builder => builder.UseStore(store)
        .Configure(options => options with { AcceptAttributeWrites = true, Attributes = [DeviceAttribute.Text(245, "x")] }));
}

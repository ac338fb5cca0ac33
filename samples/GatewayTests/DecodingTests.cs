using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using FluentAssertions;
using Xunit;

namespace GatewayTests;

public class DecodingTests
{
    [Fact]
    public void A_frame_is_decoded_however_it_is_split()
    {
        var decoder = new TrafficDecoder();
        decoder.Add(Convert.FromHexString("05640BC40A000100"));
        var findings = decoder.Add(Convert.FromHexString("ACD1C0C0013C0106FF50"));

        var request = findings.OfType<FoundFragment>().Single().Fragment;
        request.Function.Should().Be(FunctionCode.Read);
        request.Headers[0].Name.Should().Be("Class 0 data");
    }

    [Fact]
    public void The_recording_has_one_event()
    {
        var events = Capture.Read("start-up.frames")
            .OfType<FoundFragment>()
            .SelectMany(found => found.Fragment.Objects)
            .Where(item => item.IsEvent);

        events.Select(item => (item.Index, item.Value)).Should().Equal((0, 100));
    }
}

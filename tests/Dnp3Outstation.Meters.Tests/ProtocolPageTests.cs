using Dnp3Outstation.Options;

namespace Dnp3Outstation.Meters.Tests;

public sealed class ProtocolPageTests
{
    [Fact]
    public void The_implementation_table_in_the_docs_is_the_librarys_own() =>
        DevicePage.CheckPart("protocol.md", "requests", DevicePage.Requests(RequestTable.Standard));
}

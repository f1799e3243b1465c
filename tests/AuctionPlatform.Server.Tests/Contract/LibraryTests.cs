using System.Reflection;
using System.Xml.Linq;
using AuctionPlatform.Client;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using PublicApiGenerator;
using Sample;

namespace AuctionPlatform.Server.Tests.Contract;

public sealed class LibraryTests(Platform platform)
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Mechanisms"] = [],
        ["Text"] = ["Domain"],
        ["Tables"] = ["Text"],
        ["Domain"] = ["Mechanisms"],
        ["Audit"] = ["Domain"],
        ["Client"] = ["Domain", "Audit"],
        ["EventStore"] = ["Audit"],
        ["Embedded"] = ["EventStore"],
        ["Server"] = ["EventStore", "Text"],
        ["Web"] = ["Server", "Tables"],
        ["Cli"] = ["Web", "Embedded", "Client", "Tables"],
    };

    [Theory]
    [InlineData("Mechanisms")]
    [InlineData("Domain")]
    [InlineData("Audit")]
    [InlineData("Client")]
    public void A_library_has_the_public_API_that_is_checked_in(string library) =>
        Snapshot.Matches(
            $"src/AuctionPlatform.{library}/PublicApi.txt",
            Assembly
                .Load($"AuctionPlatform.{library}")
                .GeneratePublicApi(
                    new()
                    {
                        IncludeAssemblyAttributes = false,
                        ExcludeAttributes = ["System.Runtime.CompilerServices.AsyncIteratorStateMachineAttribute"],
                    }
                ) + "\n"
        );

    [Fact]
    public void Projects_reference_each_other_in_one_direction()
    {
        var projects = Directory
            .GetDirectories(Path.Combine(Repository.Root, "src"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
            .ToList();

        Assert.Equal(MayReference.Keys.Order(), projects.Select(ShortName).Order());
        Assert.All(projects, project =>
            Assert.Empty(
                Includes(project, "ProjectReference").Select(ShortName).Except(MayReference[ShortName(project)])
            )
        );
        Assert.Equal(
            ["NSec.Cryptography"],
            projects
                .Where(project => ShortName(project) is "Mechanisms" or "Domain" or "Audit" or "Client")
                .SelectMany(project => Includes(project, "PackageReference"))
        );

        static string ShortName(string project) => project.Split('.')[^2];
        static IEnumerable<string> Includes(string project, string item) =>
            XDocument.Load(project).Descendants(item).Select(element => (string)element.Attribute("Include")!);
    }

    [Fact]
    public async Task The_docs_show_the_sample_and_what_it_prints()
    {
        await using var node = await platform.StartNodeAsync();
        using var output = new StringWriter { NewLine = "\n" };

        await LibrarySample.RunAsync(node.Url, TestNode.OperatorKey, output);

        var docs = Snapshot.Read("docs/reference/libraries.md");
        Assert.Contains($"```csharp\n{Snapshot.Read("docs/LibrarySample.cs")}```", docs, StringComparison.Ordinal);
        Assert.Contains($"```text\n{output}```", docs, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_client_never_resumes_on_its_callers_context()
    {
        var client = (await platform.SharedNodeAsync()).Operator;
        var context = new CountingContext();
        await using var feed = client.FollowAsync(0).GetAsyncEnumerator();

        await context.Start(() => client.CreateRoundAsync(TestNode.Round(1)));
        await context.Start(() => client.GetLogKeyAsync());
        await context.Start(() => feed.MoveNextAsync().AsTask());
        await Assert.ThrowsAsync<AuctionApiException>(() => context.Start(() => client.DeleteWebhookAsync("none")));

        Assert.Equal(0, context.Posts);
    }

    private sealed class CountingContext : SynchronizationContext
    {
        public int Posts { get; private set; }

        public Task Start(Func<Task> call)
        {
            var before = Current;
            SetSynchronizationContext(this);
            try
            {
                return call();
            }
            finally
            {
                SetSynchronizationContext(before);
            }
        }

        public override void Post(SendOrPostCallback d, object? state)
        {
            Posts++;
            base.Post(d, state);
        }
    }
}

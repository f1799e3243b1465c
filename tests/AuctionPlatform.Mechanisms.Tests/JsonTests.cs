using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace AuctionPlatform.Mechanisms.Tests;

public sealed class JsonTests
{
    private const string Sound = """
        {"mechanism":"efx","direction":"sale","decimals":2,"reserve":null,"goods":[{"id":"é😀","weight":"3"},{"id":"b","weight":1.50}],
         "bids":[{"bidder":"x","amount":0.1234567890123456789,"weights":{"b":"1"}}]}
        """;

    [Theory]
    [InlineData("", "The JSON is empty.")]
    [InlineData("null", "The JSON must be an object, but is null.")]
    [InlineData("[]", "The JSON must be an object, but is a list.")]
    [InlineData("{\n\"goods\": [", "at line 2")]
    [InlineData("{} {}", "malformed")]
    [InlineData("""{"bids":[]}""", "The required field $.goods is missing.")]
    [InlineData("""{"goods":null}""", "The field $.goods must be a list, but is null.")]
    [InlineData("""{"goods":[null],"bids":[]}""", "The field $.goods[0] must be an object, but is null.")]
    [InlineData("""{"goods":[{"id":"a"}]}""", "The required field $.goods[0].weight is missing.")]
    [InlineData(
        """{"goods":[{"id":null,"weight":1}]}""",
        "The field $.goods[0].id must be text in quotes, but is null."
    )]
    [InlineData("""{"goods":[{"id":7,"weight":1}]}""", "The field $.goods[0].id must be text in quotes, but is 7.")]
    [InlineData("""{"goods":[{"id":"a","weight":null}]}""", "$.goods[0].weight must be a decimal number")]
    [InlineData("""{"goods":[{"id":"a","weight":"1,5"}]}""", "but is \"1,5\".")]
    [InlineData("""{"goods":[{"id":"a","weight":1e999999999}]}""", "$.goods[0].weight must be a decimal number")]
    [InlineData(
        """{"goods":[{"id":"a","Weight":1}]}""",
        "The field $.goods[0].Weight is unknown; the known ones are id, weight."
    )]
    [InlineData("""{"colour":null}""", "The field $.colour is unknown")]
    [InlineData("""{"decimals":1,"decimals":2}""", "The field $.decimals appears twice.")]
    [InlineData("""{"decimals":1.5}""", "$.decimals must be a whole number")]
    [InlineData("""{"direction":1}""", "The field $.direction must be one of sale, procurement, but is 1.")]
    [InlineData("""{"direction":"sale, procurement"}""", "must be one of sale, procurement")]
    [InlineData("""{"currency":"\ud800"}""", "The field $.currency holds a lone surrogate")]
    [InlineData("""{"\udc00":1}""", "The JSON holds a lone surrogate")]
    [InlineData(
        """{"bids":[{"bidder":"a","amount":1,"weights":{"g 1":1,"g 1":2}}]}""",
        "$.bids[0].weights['g 1'] appears twice"
    )]
    [InlineData(
        """{"bids":[{"bidder":"a","amount":1,"weights":{"g":null}}]}""",
        "$.bids[0].weights.g must be a decimal number"
    )]
    public void A_fault_is_named_with_its_path(string json, string expected) =>
        Assert.Contains(expected, Assert.Throws<InvalidAuctionException>(() => Read<Auction>(json)).Message);

    [Fact]
    public void Bytes_that_are_not_UTF8_are_located() =>
        Assert.Contains(
            "UTF-8 at byte 3",
            Assert
                .Throws<InvalidAuctionException>(() => AuctionJson.Read<Auction>([.. "{\""u8, 0xE9, .. "\":1}"u8]))
                .Message
        );

    [Fact]
    public void Numbers_are_read_exactly_and_text_is_written_readably()
    {
        var written = Make.Json(Read<Auction>("\uFEFF" + Sound));

        Assert.Contains("\"amount\":\"0.1234567890123456789\"", written);
        Assert.Contains("\"weight\":\"1.5\"", written);
        Assert.Contains("é", written);
        Assert.DoesNotContain("null", written);
        Assert.Equal(written, Make.Json(Read<Auction>(written)));
    }

    [Fact]
    public void Null_in_an_optional_field_means_absent() =>
        Assert.Equal(
            Make.Json(Read<Auction>("""{"goods":[],"bids":[{"bidder":"null","amount":1}]}""")),
            Make.Json(
                Read<Auction>(
                    """
                    {"mechanism":null,"epsilon":null,"direction":null,"decimals":null,"goods":[],"bids":[{"bidder":"null","amount":1,"quality":null}]}
                    """
                )
            )
        );

    [Fact]
    public void An_outcome_keeps_the_nulls_of_its_certificate_and_reads_back()
    {
        var written = Make.Json(Auctioneer.Settle(new Auction(Make.Terms("efx", [3, 1]), Make.Bids(5, 2))));

        Assert.Contains("\"epsilonMet\":null", written);
        Assert.Equal(written, Make.Json(Read<Outcome>(written)));
    }

    [Theory]
    [InlineData("2030-01-31T12:00:00+02:00", "2030-01-31T10:00:00Z")]
    [InlineData("2030-01-31t12:00:00.25z", "2030-01-31T12:00:00.25Z")]
    [InlineData("2030-01-31T12:00:00.123456700-00:30", "2030-01-31T12:30:00.1234567Z")]
    public void A_time_is_written_in_UTC(string time, string written) =>
        Assert.Equal(
            $$"""{"type":"timed","at":"{{written}}"}""",
            Make.Json(Read<Note>($$"""{"at":"{{time}}","type":"timed","raw":null}"""))
        );

    [Theory]
    [InlineData("""{"type":"timed","at":"2030-01-31T12:00:00"}""", "$.at must be an RFC 3339 time with an offset")]
    [InlineData("""{"type":"timed","at":"2030-01-31"}""", "RFC 3339")]
    [InlineData("""{"type":"timed","at":"2030-02-31T12:00:00Z"}""", "RFC 3339")]
    [InlineData("""{"type":"timed","at":"9999-12-31T23:59:59-14:00"}""", "RFC 3339")]
    [InlineData("""{"type":"timed","raw":{"a":["\uD800"]}}""", "$.raw holds a lone surrogate")]
    [InlineData("""{"type":"timed","tags":["a",null]}""", "$.tags[1] must be text in quotes, but is null.")]
    [InlineData("""{"type":"other"}""", "$.type must be one of timed")]
    [InlineData("{}", "The required field $.type is missing.")]
    public void Any_record_gets_the_same_care(string json, string expected) =>
        Assert.Contains(expected, Assert.Throws<InvalidAuctionException>(() => Read<Note>(json)).Message);

    [Fact]
    public void Damaged_documents_give_an_outcome_or_a_sentence_that_names_no_type()
    {
        var random = new Random(1);
        string[] scraps =
        [
            "null",
            "[",
            "]",
            "{",
            "}",
            "\"",
            ",",
            ":",
            "-",
            "e9",
            "\\ud800",
            "\\u0000",
            "true",
            "[]",
            "{}",
            "0",
            "",
        ];
        for (var i = 0; i < 5_000; i++)
        {
            var bytes = Encoding.UTF8.GetBytes(
                i % 2 == 0 ? Sound : Sound.Replace("efx", "nash-personal", StringComparison.Ordinal)
            );
            int at = random.Next(bytes.Length),
                end = Math.Min(bytes.Length, at + random.Next(7));
            byte[] damaged =
            [
                .. bytes[..at],
                .. Encoding.UTF8.GetBytes(scraps[random.Next(scraps.Length)]),
                .. bytes[end..],
            ];

            if (Record.Exception(() => Auctioneer.Settle(AuctionJson.Read<Auction>(damaged))) is { } fault)
            {
                Assert.DoesNotMatch(
                    "System|AuctionPlatform|Exact|not allowed there|[\\x00-\\x1F]",
                    Assert.IsType<InvalidAuctionException>(fault).Message
                );
            }
        }
    }

    private static T Read<T>(string json) => AuctionJson.Read<T>(Encoding.UTF8.GetBytes(json));

    [JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
    [JsonDerivedType(typeof(TimedNote), "timed")]
    private abstract record Note;

    private sealed record TimedNote(DateTimeOffset? At, JsonElement? Raw, IReadOnlyList<string>? Tags) : Note;
}

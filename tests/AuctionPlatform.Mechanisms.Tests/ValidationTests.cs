using System.Text;

namespace AuctionPlatform.Mechanisms.Tests;

public sealed class ValidationTests
{
    private const string Good = """ "goods":[{"id":"g","weight":1}] """;

    [Theory]
    [InlineData(""" "goods":[] """, "", "There are no goods")]
    [InlineData(""" "goods":[{"id":"g","weight":1},{"id":"g","weight":2}] """, "", "The good 'g' is named twice.")]
    [InlineData(""" "goods":[{"id":"","weight":1}] """, "", "The id of good number 1 is empty.")]
    [InlineData(""" "goods":[{"id":"a\u0000","weight":1}] """, "", "U+0000")]
    [InlineData(
        """ "goods":[{"id":"\u001b[2J","weight":-1}] """,
        "",
        @"The weight of good '\u001B[2J' is -1, but must not be negative."
    )]
    [InlineData(
        Good + """, "mechanism":"EF1" """,
        "",
        "'EF1' is unknown; choose one of round-robin, ef1, efx, mms, maximin, nash, nash-personal, capacity, positions."
    )]
    [InlineData(Good + """, "epsilon":0 """, "", "must be above 0 and below 0.5")]
    [InlineData(Good + """, "epsilon":0.5 """, "", "must be above 0 and below 0.5")]
    [InlineData(Good + """, "reserve":-1 """, "", "The reserve is -1")]
    [InlineData(Good + """, "decimals":21 """, "", "decimals is 21")]
    [InlineData(Good + """, "direction":"procurement" """, "", "Procurement needs a reserve")]
    [InlineData(
        Good + """, "direction":"procurement", "reserve":1, "mechanism":"nash-personal" """,
        "",
        "procurement cannot be used with nash-personal"
    )]
    [InlineData(Good, """{"bidder":"a","amount":1},{"bidder":"a","amount":2}""", "The bidder 'a' is named twice.")]
    [InlineData(Good, """{"bidder":"a","amount":-0.5}""", "The amount of bidder 'a' is -0.5")]
    [InlineData(
        Good,
        """{"bidder":"a","amount":1,"quality":0}""",
        "The quality of bidder 'a' is 0, but must be above 0."
    )]
    [InlineData(Good, """{"bidder":"a","amount":1,"weights":{}}""", "only nash-personal and ef1-personal take")]
    [InlineData(
        Good + """, "direction":"procurement", "reserve":1 """,
        """{"bidder":"a","amount":1,"quality":1}""",
        "cannot be used in procurement"
    )]
    [InlineData(
        Good + """, "mechanism":"nash-personal" """,
        """{"bidder":"a","amount":1}""",
        "Bidder 'a' has no weights"
    )]
    [InlineData(
        Good + """, "mechanism":"nash-personal" """,
        """{"bidder":"a","amount":1,"weights":{"h":1}}""",
        "name 'h', which is not one of the goods"
    )]
    [InlineData(
        Good + """, "mechanism":"nash-personal" """,
        """{"bidder":"a","amount":1,"weights":{"g":-1}}""",
        "good 'g' for bidder 'a' is -1"
    )]
    [InlineData(
        Good + """, "mechanism":"nash-personal" """,
        """{"bidder":"a","amount":1,"quality":2,"weights":{}}""",
        "cannot be used with nash-personal"
    )]
    public void A_broken_rule_is_named(string terms, string bids, string expected)
    {
        var auction = AuctionJson.Read<Auction>(Encoding.UTF8.GetBytes($$"""{{{terms}}, "bids":[{{bids}}]}"""));

        var fault = Assert.Throws<InvalidAuctionException>(() => Auctioneer.Settle(auction));

        Assert.Contains(expected, fault.Message);
        Assert.False(fault.PastLimit);
    }

    [Theory]
    [InlineData("999999999999999", "1000000000000000", "10^15")]
    [InlineData("0.00000000000000000001", "0.000000000000000000001", "20 decimal places")]
    [InlineData("999999999999999.9999999999999", "100000000000000.00000000000001", "28 significant digits")]
    public void A_number_may_reach_each_limit_but_not_pass_it(string last, string first, string limit)
    {
        Validation.CheckNumber(Exact.Parse(last), "the amount");

        Assert.Contains(
            limit,
            Assert
                .Throws<InvalidAuctionException>(() => Validation.CheckNumber(Exact.Parse(first), "the amount"))
                .Message
        );
    }

    [Fact]
    public void Text_is_measured_in_characters_and_must_be_whole()
    {
        var longest = string.Concat(Enumerable.Repeat("😀", Limits.TextCharacters));
        Validation.CheckText(longest, "the title");

        Assert.Contains(
            "1,000 characters",
            Assert.Throws<InvalidAuctionException>(() => Validation.CheckText(longest + "a", "the title")).Message
        );
        Assert.Contains(
            "lone surrogate",
            Assert.Throws<InvalidAuctionException>(() => Validation.CheckText(longest[..3], "the title")).Message
        );
    }

    [Theory]
    [InlineData(2, 3, "There are 3 goods, past the limit of 2.")]
    [InlineData(3, 1, "There are 2 bidders, past the limit of 1.")]
    public void A_count_past_its_limit_is_marked(int maxGoods, int maxBidders, string message)
    {
        var fault = Assert.Throws<InvalidAuctionException>(() =>
            Validation.Check(new Auction(Make.Terms("ef1", [1, 2, 3]), Make.Bids(1, 2)), maxGoods, maxBidders)
        );

        Assert.Equal((message, true), (fault.Message, fault.PastLimit));
    }

    [Fact]
    public void One_repeat_is_found_among_many_goods()
    {
        var terms = Make.Terms("ef1", new long[50_000]);
        Validation.Check(terms, Limits.GoodsPerRound);

        var repeated = terms with { Goods = [.. terms.Goods, new Good("g31415", 1)] };

        Assert.Contains(
            "'g31415'",
            Assert.Throws<InvalidAuctionException>(() => Validation.Check(repeated, Limits.GoodsPerRound)).Message
        );
    }

    [Fact]
    public void The_first_repeated_name_is_the_one_that_a_plain_set_finds()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2_000; trial++)
        {
            var count = random.Next(300);
            string[] names =
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => $"{new string('x', random.Next(2) * 7)}{random.Next(count * count)}"),
            ];
            using var repeats = new Repeats(count);
            Array.ForEach(names, repeats.Add);
            HashSet<string> seen = [];

            Assert.Equal(names.FirstOrDefault(name => !seen.Add(name)), repeats.First(place => names[place]));
        }
    }

    [Fact]
    public void A_list_of_goods_that_the_caller_has_changed_is_read_again()
    {
        List<Good> goods = [new("g0", 1)];
        var terms = new Terms { Mechanism = "nash-personal", Goods = goods };
        Auctioneer.PartitionPersonal(
            terms,
            1,
            Make.Profiles([
                [1],
            ])
        );
        goods.Add(new Good("g1", 1));

        Assert.Equal(
            3,
            Auctioneer
                .PartitionPersonal(
                    terms,
                    1,
                    Make.Profiles([
                        [1, 2],
                    ])
                )
                .Bundles[0]
                .Weight
        );
    }

    [Fact]
    public void Only_released_versions_run()
    {
        Assert.All(Auctioneer.Mechanisms, mechanism =>
            Assert.True(Auctioneer.Knows(mechanism, Auctioneer.CurrentVersion(mechanism)))
        );
        Assert.False(Auctioneer.Knows("ef1", 0) || Auctioneer.Knows("ef2", 1));
        Assert.Contains(
            "Version 99",
            Assert.Throws<InvalidAuctionException>(() => Auctioneer.Partition(Make.Terms("ef1", [1]), 99, 1)).Message
        );
    }
}

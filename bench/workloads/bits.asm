* Bit twiddling: a shift-and-XOR generator, the ones in each number,
* and its CRC-32 a bit at a time. Register 0 is the sum of the two.
BITS     START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'300000'
         LA    2,1
NUMBER   LR    3,2
         SLL   3,13
         XR    2,3
         LR    3,2
         SRL   3,17
         XR    2,3
         LR    3,2
         SLL   3,5
         XR    2,3
         LR    3,2
ONES     LR    4,3
         BCTR  4,0
         LA    8,1(,8)
         NR    3,4
         BNZ   ONES
         XR    6,2
         LA    5,8
CRC      SRDL  6,1
         SRA   7,31
         N     7,=X'EDB88320'
         XR    6,7
         BCT   5,CRC
         BCT   11,NUMBER
         LR    0,8
         ALR   0,6
         SVC   14
         END
